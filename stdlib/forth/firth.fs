\ Firth, by its manual. Where that gives only a name, the word does what the original's does.

export dup drop swap over rot -rot nip tuck 2dup 2drop ?dup >r r> r@ sp@ sp!
export + - * / mod /mod u/mod negate abs min max 1+ 1- 2* 2/ and or xor invert lshift rshift
export @ ! +! c@ c! , c, allot cell+ cells char+ chars count execute
export emit cr space type . u. key accept base decimal hex bl quit bye
export : ; [ ] create variable constant does> postpone literal state latest words
export if else then begin while repeat until again do loop +loop i j exit recurse
export ( \ ." s" char [char] include code t{ -> }t

export number
synonym endif then
synonym u* um*
synonym rsp! rp!
synonym sp0 empty-stack
synonym token parse-name
\ The manual's list has `c` where a comma ended its line.
synonym c c,

1 constant version
synonym immed immediate-bit
synonym hide hidden-bit
synonym lenmask length-mask
variable intp_stop
create pad 64 allot

: noop ( -- ) ;
: 2+ ( n -- n ) 2 + ;
: r0 ( -- addr ) exit-sp @ ;
: print ( counted -- ) count type ;
: .s ( -- ) depth 0 max begin dup while dup pick . 1- repeat drop ;
: immediate ( -- ) toggle-immediate ;  immediate
: interp ( "word" -- ) parse-name evaluate ;
: ' ( "name" -- xt ) state @ if postpone ['] else ' then ;  immediate

: find ( addr u -- header | 0 ) (lookup) ;
: >cfa ( header -- xt ) header>xt ;
: hidden ( header -- ) >flags hidden-bit toggle (reread) ;

\ A variable, as in the original: `here @` is the first free byte.
synonym here dp

1 constant true
0 constant false
: key? ( -- flag ) key? 1 and ;
synonym = unit=
synonym <> unit<>
synonym < unit<
synonym > unit>
synonym u< unitu<
: 0= ( n -- flag ) 0 = ;
: 0< ( n -- flag ) 0 < ;

refuse lit threaded code keeps a number after `LIT`; write the number itself, or `[ n ] literal`
refuse branch threaded code keeps an offset after it; use `begin ... again`, or `else`
refuse ?branch threaded code keeps an offset after it; use `if ... endif`, or `begin ... until`
