\ Counts the ways of placing seven queens, by recursion. Prints 40.
7 constant side
create columns 8 allot
variable found
: attacks? ( column row earlier -- flag )
  dup columns + c@ >r - swap r> - abs tuck = swap 0= or ;
: safe? ( column row -- flag )
  dup 0 ?do 2dup i attacks? if 2drop 0 unloop exit then loop 2drop -1 ;
: place ( row -- )
  dup side = if 1 found +! drop exit then
  side 0 do i over safe? if i over columns + c! dup 1+ recurse then loop drop ;
: main 0 found ! 0 place found @ . ;
