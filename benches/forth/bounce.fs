\ Moves a ball, keeping everything in variables. Prints 46 108 110.
variable x
variable y
variable dx
variable dy
variable bounces
: turn ( addr -- ) dup @ negate swap ! 1 bounces +! ;
: across ( -- ) dx @ x +! x @ 0< x @ 255 > or if dx turn then ;
: down ( -- ) dy @ y +! y @ 0< y @ 191 > or if dy turn then ;
: main
  10 x ! 20 y ! 3 dx ! -2 dy ! 0 bounces !
  5000 0 do across down loop x @ . y @ . bounces @ . ;
