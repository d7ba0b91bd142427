\ The rest of v-Forth's glossary. It comes last, since it gives common names their FIG meanings.

export dup drop swap over rot nip tuck ?dup 2dup 2drop 2swap 2over 2rot >r r> sp@ sp! rp@ rp!
export + - * 1+ 1- 2* 2/ abs min max m* um* d+ dabs
export and or xor cells cell+
export @ ! +! c@ c! count fill erase cmove cmove> p@ p! quit
export if else then begin again until while repeat do ?do i case of endof endcase

\ Not the original's, but a cross-compiled program may want them.
export j exit include code t{ -> }t

synonym endif then
synonym end until
synonym loop fig-loop
synonym +loop fig+loop
synonym s0 empty-stack

: -dup ( n -- n n | 0 ) ?dup ;
: r ( -- n ) r@ ;  inline
: leave ( -- ) r> rdrop dup >r >r ;  inline

: 2+ ( n -- n ) 2 + ;
: cell- ( n -- n ) 2 - ;
: minus ( n -- n ) negate ;
: dminus ( d -- d ) dnegate ;
: +- ( n sign -- n ) 0< if negate then ;
: d+- ( d sign -- d ) 0< if dnegate then ;
: s->d ( n -- d ) s>d ;

\ Where the quotient does not fit, both results are all ones until they are given their signs.
: um/mod ( ud u -- remainder quotient ) 2dup u< if um/mod else drop 2drop -1 -1 then ;
: m/ ( d n -- remainder quotient ) 2dup xor >r over >r abs >r dabs r> um/mod swap r> +- swap r> +- ;
: m/mod ( ud u -- remainder ud ) dup if ud/mod else drop 2drop -1 -1 -1 then ;
: /mod ( a b -- remainder quotient ) dup if /mod else drop 0< 1 or negate dup then ;
: / ( a b -- quotient ) /mod nip ;
: mod ( a b -- remainder ) /mod drop ;
: */mod ( a b c -- remainder quotient ) >r m* r> m/ ;
: */ ( a b c -- quotient ) */mod nip ;

\ These heed only the low byte.
: lshift ( n u -- n ) 255 and lshift ;
: rshift ( n u -- n ) 255 and rshift ;
: upper ( char -- char ) dup 255 and dup upper - - ;

: blanks ( addr u -- ) blank ;
: (compare) ( addr1 addr2 u -- -1|0|1 ) tuck compare ;

\ The low cell is first in memory.
: 2@ ( addr -- d ) 2@ swap ;
: 2! ( d addr -- ) >r swap r> 2! ;

code basic { u -- }
        ld b,h
        ld c,l
        ld sp,(exit_sp)
        ret
end-code

variable exp
variable nmode
variable fld
variable r#
variable lp
create place 4 ,
variable dl

private
create user-area 128 allot

\ The original's offsets lead to the system's variables, wherever those are. The mask lets the
\ optimiser compare bytes.
: user-address ( offset -- addr )
  dup 127 u< 0= 10 ?error 127 and case
    6 of s0 endof  8 of r0 endof  10 of tib endof  12 of width endof  14 of warning endof
    16 of fence endof  18 of dp endof  20 of voc-link endof  22 of first endof  24 of limit endof
    26 of exp endof  28 of nmode endof  30 of blk endof  32 of in endof  34 of out endof
    36 of scr endof  38 of offset endof  40 of context endof  42 of current endof
    44 of state endof  46 of base endof  48 of dpl endof  50 of fld endof  52 of csp endof
    54 of r# endof  56 of hld endof  58 of use endof  60 of prev endof  62 of lp endof
    64 of place endof  66 of dl endof  68 of span endof
    dup user-area + swap
  endcase ;

public
: user ( offset "name" -- ) dup >r user-address r> user-word ;
: +origin ( n -- addr ) user-area + ;

synonym = unit=
synonym < unit<
synonym > unit>
synonym u< unitu<
: 0= ( n -- flag ) 0 = ;
: 0< ( n -- flag ) 0 < ;
: 0> ( n -- flag ) 0 > ;

-1 constant -1
0 constant 0
1 constant 1
2 constant 2
3 constant 3

refuse doscall NextZXOS is not there; use `R/W`, `NXTRD` and `NXTWR` for the block file
refuse dosscall NextZXOS is not there; use `R/W`, `NXTRD` and `NXTWR` for the block file

\ Last of all, since no item can end with it.
: ; ( -- ) ?comp ?csp postpone ; ;  immediate compile-only
