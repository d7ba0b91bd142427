\ Sums decimal digits, and follows Collatz sequences. Prints 19500 8392.
: digit-sum ( n -- n ) 0 swap begin 10 /mod >r + r> dup 0= until drop ;
: collatz ( n -- steps )
  0 swap begin dup 1 > while dup 1 and if 3 * 1+ else 2 / then swap 1+ swap repeat drop ;
: main 0 1500 0 do i digit-sum + loop . 0 200 1 do i collatz + loop . ;
