\ Sums squares and Fibonacci numbers in 32 bits. Prints 680 3574.
: squares ( -- ud ) 0 0 1000 0 do i i um* d+ loop ;
: fibonacci ( n -- ud ) >r 0 0 1 0 r> 0 do 2swap 2over d+ loop 2drop ;
: fold ( ud -- n ) 10007 um/mod drop ;
: main squares fold . 0 40 1 do i fibonacci xor + loop 32767 and . ;
