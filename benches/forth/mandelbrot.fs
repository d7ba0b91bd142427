\ The Mandelbrot set in 8.8 fixed point. Prints the number of steps taken, 2901.
variable cx
variable cy
: f* ( a b -- c ) 256 */ ;
: steps ( -- n )
  0 0 16 0 do
    2dup dup f* swap dup f* 2dup + 1024 > if 2drop 2drop i unloop exit then
    swap - cx @ + >r f* 2* cy @ + r> swap
  loop 2drop 16 ;
: main 0 256 -256 do i cy ! 128 -512 do i cx ! steps + 32 +loop 32 +loop . ;
