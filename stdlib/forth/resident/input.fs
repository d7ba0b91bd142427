\ The resident system's input. A word named ~NAME stands in for NAME in the built system.

private
\ The length and address of the text being read, and whether it is a string rather than the terminal.
create input 0 , 0 ,
variable input-id
\ The word last read, for error messages.
create last-word 0 , 0 ,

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
: more? ( -- flag ) >in @ input @ u< ;
: next-address ( -- addr ) input cell+ @ >in @ + ;

\ A space stands for any control character too.
: at-delimiter? ( char -- flag ) next-address c@ over bl = if < 0= else = then ;
: skip ( char -- ) begin more? while dup at-delimiter? while 1 >in +! repeat then drop ;

: ~parse ( char -- addr u )
  next-address swap begin more? while dup at-delimiter? 0= while 1 >in +! repeat then drop
  next-address over - more? if 1 >in +! then ;

: ~parse-name ( -- addr u ) bl skip bl ~parse ;
: read-name ( -- addr u ) ~parse-name dup 0= if -16 throw then 2dup last-word 2! ;

: ~word ( char -- counted )
  dup skip ~parse 255 min >r dp @ 1+ r@ move r@ dp @ c! bl dp @ 1+ r> + c! dp @ ;

: ~refill ( -- flag )
  input-id @ 0= dup if prompt line-buffer dup line-size accept input 2! 0 >in ! entered then ;

: ~save-input ( -- addr offset 2 ) input cell+ @ >in @ 2 ;
: ~restore-input ( addr offset 2 -- failed )
  drop swap input cell+ @ <> dup if nip else swap >in ! then ;

: ~char ( -- char ) read-name drop c@ ;
: ~( ( -- ) [char] ) ~parse 2drop ;
\ A block's lines have 32 characters.
: ~\ ( -- ) blk @ if >in @ 2 - 31 or 1+ >in ! else ~(end-input) then ;
