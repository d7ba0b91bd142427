\ How the resident Firth talks and reads numbers.

private
1 constant compiling
: greet ( -- ) ." Firth Z80, usrc" cr ;
: prompt ( -- ) cr ." > " ;
: entered ( -- ) cr ;
: acknowledge ( -- ) ;

: read-number ( addr u -- n 1 | 0 )
  base @ >r over c@ [char] $ = over 1 > and if hex 1 /string then number r> base !
  if drop 0 else 1 then ;
