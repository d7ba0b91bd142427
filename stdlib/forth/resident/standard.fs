\ How the resident standard Forth talks, and its data fields, which follow a jump after a header.

: >body ( xt -- addr ) 3 + ;
: defer@ ( xt -- xt ) >body @ ;
: defer! ( xt xt -- ) >body ! ;

private
-1 constant compiling
: greet ( -- ) ." usrc Forth" ;
: prompt ( -- ) cr ;
: entered ( -- ) space ;
: acknowledge ( -- ) state @ 0= if ." ok" then ;
