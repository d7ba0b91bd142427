\ Runs a little machine through a table of execution tokens. Prints 2200.
create actions 8 allot
: grow ( n -- n ) 7 + ;
: twice ( n -- n ) 2* ;
: flip ( n -- n ) 21845 xor ;
: shrink ( n -- n ) 3 - ;
: act ( n index -- n ) cells actions + @ execute ;
: main
  ['] grow actions !  ['] twice actions 2 + !  ['] flip actions 4 + !  ['] shrink actions 6 + !
  1 5000 0 do dup i + 3 and act loop 32767 and . ;
