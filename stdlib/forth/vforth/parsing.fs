\ v-Forth's input: the source, or after QUERY the line that was typed.

export ( \ char [char] blk dpl
synonym in >in

private
\ What is left of the typed line, as a length and an address.
create typed 0 , 0 ,
create typed-line 82 allot
variable tib-cell
variable tib-given

\ A built program has no source, so its input is always the typed line.
: source ( -- addr u ) typed-line 0 ;  hosted
: word ( char -- counted ) drop s\" \x00" drop ;  hosted

: typed-word ( char -- addr u )
  >r typed 2@ begin dup while over c@ r@ = while 1 /string repeat then
  over swap begin dup while over c@ r@ <> while 1 /string repeat then rdrop
  2dup dup if 1 /string then typed 2! drop over - ;

: skip-rest ( -- ) source nip >in ! ;

public
: tib ( -- addr ) typed @ if typed-line else source drop then dup tib-given ! tib-cell ! tib-cell ;
: query ( -- ) typed-line dup 80 accept typed 2! ;

\ FIG leaves the text at HERE, with blanks after it. A null tells of the end of the input.
: word ( char -- counted )
  typed @ if typed-word else word count then
  >r dp @ 1+ r@ move r@ dp @ c! dp @ 1+ r@ + 33 r@ - 2 max blank r> 0= if 0 dp @ 1+ c! then dp @ ;

\ The input cannot be moved by a store into TIB.
: interpret ( -- )
  tib-cell @ tib-given @ dup tib-cell ! <> 21 ?error
  typed @ if typed 2@ 0 typed ! else source >in @ over min /string skip-rest then evaluate ;

: enclose ( addr char -- addr first end next )
  >r dup begin dup c@ r@ = while 1+ repeat
  dup begin dup c@ dup r@ <> and while 1+ repeat rdrop
  2dup = if 1+ over else dup dup c@ if 1+ then then
  3 pick tuck - >r tuck - >r - r> r> ;

private
: text-now-or-later ( addr u -- ) state @ if postpone sliteral postpone type else type then ;
: quoted-text ( "text" -- ) postpone s" state @ if postpone type else type then ;

public
: .c ( char "text" -- ) parse text-now-or-later ;  immediate
: .( ( "text" -- ) [char] ) parse text-now-or-later ;  immediate
: ." ( "text" -- ) quoted-text ;  immediate
: ;s ( -- ) state @ if postpone exit else (end-input) then ;  immediate

\ These read what follows them. While cross-compiling, the compiler reads it for them.
private
: .counted ( addr -- ) count type ;
: compile-next ( -- ) ?comp r> dup 2 + >r @ , ;

public
: lit ( -- n ) r> dup 2 + >r @ ;  compile-only
: (.") ( -- ) r> dup count + >r .counted ;  compile-only
: (of) ( n1 n2 -- 1 | n1 0 ) over unit= dup if nip then ;
