\ How the resident Firth talks.

private
1 constant compiling
: greet ( -- ) ." Firth Z80, usrc" cr ;
: prompt ( -- ) cr ." > " ;
: entered ( -- ) cr ;
: acknowledge ( -- ) ;
