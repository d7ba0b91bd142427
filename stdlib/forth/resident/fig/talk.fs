\ How the resident v-Forth reports errors, and how it reads numbers: a point anywhere makes a double.

private
: error-number ( exception -- n )
  case
    -3 of 7 endof  -4 of 1 endof  -8 of 2 endof  -13 of 0 endof  -14 of 17 endof  -15 of 21 endof
    19 swap
  endcase ;

: report ( exception -- )
  last-word 2@ type s" ? " type dup -2 = if drop abort-text 2@ type exit then
  error-number dup 0= warning @ 0<> and if drop else described type then ;

\ The text may be in a page that is gone by the time that it is reported.
: ~abort-with-text ( addr u -- ) pad swap 2dup abort-text 2! move -2 throw ;

\ A mask such as AAAAAAAA is written to suit any size of cell.
: fits-cell? ( low high -- flag ) tuck = over $fff u> and base @ 16 = and swap 0= or ;

: read-number ( addr u -- d 2 | n 1 | 0 )
  -1 dpl ! over c@ dup [char] - = dup >r swap [char] + = or if 1 /string then
  0 >r 0 0 2swap begin
    dup >r >number r> over - dup r> + >r dpl @ 0< if drop else dpl ! then
    dup if over c@ [char] . = else false then
  while 0 dpl ! 1 /string repeat
  nip r> 0= or if rdrop 2drop 0 exit then
  dpl @ 0< 0= if r> if dnegate then 2 exit then
  over swap fits-cell? if r> if negate then 1 else rdrop drop 0 then ;
