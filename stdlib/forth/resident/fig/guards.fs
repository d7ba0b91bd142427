\ What the resident v-Forth refuses, since native code could not heed it.

private
\ Where the library's headers end, and where the words that were built in do.
variable system-end
variable floor
\ A table of the library's bytes that are no data: each run's start and length, and then a zero.
variable sealed

\ ERROR is large, and by way of its token it can be in a page.
: ~?error ( flag n -- ) swap if ['] error run-token else drop then ;

\ Whether addr is where a native word would have its thread, or in a header of the library's.
: sealed? ( addr -- flag )
  dup system-end @ u< 0= if dup floor @ u< swap 2 - @ native-code = and exit then
  sealed @ begin dup @ while 2dup @ - over cell+ @ u< 0= while 4 + repeat then nip @ ;

: guarded-store ( n addr -- ) dup sealed? 21 ?error ! ;

: misplace-stack ( -- ) true abort" a stack must lie below E000h" ;

\ Buffers that have been moved over the stacks go back to where they began.
: check-buffers ( -- )
  limit @ dp-limit @ u> dup if pointers 8 erase then abort" the buffers must lie below the stacks" ;

: check-stack ( -- ) sp@ empty-stack @ u> if -4 throw then sp@ here 256 + u< if -3 throw then ;

: ~allot ( n -- )
  dup 0< if dup negate here floor @ - u> 21 ?error else dup unused u> if -8 throw then then dp +! ;

\ DP may lead anywhere but into the system, which begins after BASIC's variables.
variable last-here
: check-here ( -- )
  here $5d00 floor @ within dup if last-here @ dp ! then here last-here ! 21 ?error ;
