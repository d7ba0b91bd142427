\ The resident system's input. A word named ~NAME stands in for NAME in the built system.

private
\ The length and address of the text being read, and whether it is a string rather than the terminal.
create input 0 , 0 ,
variable input-id

\ The buffers take the top of data space, so that they are no part of a ROM.
128 constant line-size
96 constant control-size
480 constant buffers-size
: line-buffer ( -- addr ) dp-limit @ ;
: control-stack ( -- addr ) dp-limit @ line-size + ;
: string-buffer ( -- addr ) control-stack control-size + ;

: ~source ( -- addr u ) input 2@ ;
: ~source-id ( -- n ) input-id @ ;
: ~(end-input) ( -- ) input @ >in ! ;
\ The text never moves.
: find-input ( -- ) ;
: more? ( -- flag ) >in @ input @ u< ;
: next-address ( -- addr ) input cell+ @ >in @ + ;

: ~refill ( -- flag )
  input-id @ 0= dup if prompt line-buffer dup line-size accept input 2! 0 >in ! entered then ;

: ~save-input ( -- addr offset 2 ) input cell+ @ >in @ 2 ;
: ~restore-input ( addr offset 2 -- failed )
  drop swap input cell+ @ <> dup if nip else swap >in ! then ;

: ~\ ( -- ) ~(end-input) ;
