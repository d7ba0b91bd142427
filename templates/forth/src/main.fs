\ Lists the primes below 50, and draws a bar for each.

: prime? ( n -- flag )
  dup 2 < if drop false exit then
  dup 2 ?do dup i mod 0= if drop false unloop exit then loop drop true ;

T{ 1 prime? 2 prime? 9 prime? 47 prime? -> false true false true }T

: bar ( n -- ) dup 5 * 191 over 3 roll 3 * 191 swap - line ;

: main
  blue border blue paper yellow ink cls
  50 0 do i prime? if i . i bar then loop cr ;
