\ Forth 2012: the stacks, arithmetic, memory and control structures.

export dup drop swap over rot ?dup pick roll >r r> r@ rdrop
export + - * /mod u/mod negate m* um* sm/rem um/mod
export and or xor invert lshift rshift 2* 2/ = <> < > u< u>
export @ ! +! c@ c! fill cmove cmove> execute p@ p! sp@ sp! rp@ rp!
export if else then begin again until while repeat do ?do loop +loop leave exit recurse
export case of endof endcase

-1 constant true
0 constant false
32 constant bl
2 constant cell

: nip ( a b -- b ) swap drop ;
: tuck ( a b -- b a b ) swap over ;
: -rot ( a b c -- c a b ) rot rot ;
: 2dup ( a b -- a b a b ) over over ;
: 2drop ( a b -- ) drop drop ;
: 2swap ( a b c d -- c d a b ) rot >r rot r> ;
: 2over ( a b c d -- a b c d a b ) 3 pick 3 pick ;
: 2>r ( a b -- ) swap >r >r ;  inline
: 2r> ( -- a b ) r> r> swap ;  inline
: 2r@ ( -- a b ) 1 rpick r@ ;  inline
: i ( -- n ) r@ ;  inline
: j ( -- n ) 2 rpick ;  inline
: unloop ( -- ) rdrop rdrop ;  inline
: depth ( -- n ) sp@ empty-stack @ swap - 2/ ;

: 1+ ( n -- n ) 1 + ;
: 1- ( n -- n ) 1 - ;
: 0= ( n -- flag ) 0 = ;
: 0<> ( n -- flag ) 0 <> ;
: 0< ( n -- flag ) 0 < ;
: 0> ( n -- flag ) 0 > ;
: <= ( a b -- flag ) > 0= ;
: >= ( a b -- flag ) < 0= ;
: within ( n low high -- flag ) over - >r - r> u< ;
: abs ( n -- u ) dup 0< if negate then ;
: min ( a b -- n ) 2dup > if swap then drop ;
: max ( a b -- n ) 2dup < if swap then drop ;
: / ( a b -- quotient ) /mod nip ;
: mod ( a b -- remainder ) /mod drop ;
: s>d ( n -- d ) dup 0< ;
: */mod ( a b c -- remainder quotient ) >r m* r> sm/rem ;
: */ ( a b c -- quotient ) */mod nip ;
: fm/mod ( d n -- remainder quotient )
  dup >r sm/rem over 0<> 2 pick r@ xor 0< and if 1- swap r> + swap else rdrop then ;

: cells ( n -- n ) 2* ;
: cell+ ( addr -- addr ) 2 + ;
: chars ( n -- n ) ;
: char+ ( addr -- addr ) 1 + ;
: align ( -- ) ;
: aligned ( addr -- addr ) ;
: 2@ ( addr -- a b ) dup cell+ @ swap @ ;
: 2! ( a b addr -- ) tuck ! cell+ ! ;
: count ( addr -- addr+1 u ) dup 1+ swap c@ ;
: bounds ( addr u -- end addr ) over + swap ;
: /string ( addr u n -- addr u ) tuck - >r + r> ;
: erase ( addr u -- ) 0 fill ;
: move ( from to u -- ) >r 2dup u< if r> cmove> else r> cmove then ;
: here ( -- addr ) dp @ ;  lays-out
: pad ( -- addr ) dp @ 80 + ;
: unused ( -- u ) dp-limit @ dp @ - ;
