\ Four generations of Life on a board of 32 by 24. Prints the population, 82.
create board 768 allot
create future 768 allot
: three ( addr -- n ) dup 1- c@ over c@ + swap 1+ c@ + ;
: around ( addr -- n ) dup 32 - three over 32 + three + over 1- c@ + swap 1+ c@ + ;
: fate ( addr -- bit ) dup around swap c@ or 3 = 1 and ;
: generation ( -- )
  23 1 do 31 1 do j 32 * i + dup board + fate swap future + c! loop loop
  future board 768 cmove ;
: main
  future 768 0 fill
  768 0 do i i * 3 rshift i + 3 and 0= 1 and board i + c! loop
  4 0 do generation loop
  0 768 0 do board i + c@ + loop . ;
