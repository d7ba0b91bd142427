\ How the resident v-Forth talks, and how it reads numbers: a point anywhere makes a double.

private
192 constant compiling
: greet ( -- ) ." v-Forth 1.5 vocabulary, usrc" ;
: prompt ( -- ) cr ;
: entered ( -- ) space ;
: acknowledge ( -- ) state @ 0= if ." ok" then ;

: error-number ( exception -- n )
  case
    -3 of 7 endof  -4 of 1 endof  -8 of 2 endof  -13 of 0 endof  -14 of 17 endof  -15 of 21 endof
    19 swap
  endcase ;

\ Where the last error was.
create error-place 0 , 0 ,

: report ( n addr u -- )
  >in @ blk @ error-place 2! warning @ 0< if 2drop drop exit then
  type ." ? " dup -2 = if drop abort-text 2@ type exit then
  error-number dup 0= warning @ 0<> and if drop else described type then ;

\ What an error leaves on the stack, for WHERE.
: clues ( -- offset block | 0 ) error-place 2@ dup 0= if nip then ;

: read-number ( addr u -- d 2 | n 1 | 0 )
  -1 dpl ! over c@ [char] - = dup >r if 1 /string then
  0 >r 0 0 2swap begin
    dup >r >number r> over - dup r> + >r dpl @ 0< if drop else dpl ! then
    dup if over c@ [char] . = else false then
  while 0 dpl ! 1 /string repeat
  nip r> 0= or if rdrop 2drop 0 exit then
  dpl @ 0< 0= if r> if dnegate then 2 exit then
  if rdrop drop 0 else r> if negate then 1 then ;
