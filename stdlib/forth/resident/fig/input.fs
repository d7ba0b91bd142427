\ The resident v-Forth's input: the block that BLK names, or else a line.

private
128 constant line-size
create line-buffer 130 allot
\ The length and address of the line, and of whatever is being read.
create input-line 0 , 0 ,
create input 0 , 0 ,
\ OFFSET, as it was when the loading began.
variable first-offset

\ Any word may have changed BLK or OFFSET, or taken the block's buffer for another. UPDATE must
\ still mean that other.
: find-input ( -- )
  blk @ if prev @ blk @ first-offset @ + offset @ - block swap prev ! b/buf else input-line 2@ then
  input 2! ;

: next-address ( -- addr ) input cell+ @ >in @ + ;
: more? ( -- flag ) >in @ input @ u< next-address c@ and ;
: ~source ( -- addr u ) find-input input 2@ ;
: ~(end-input) ( -- ) ~source nip >in ! ;
: ~\ ( -- ) blk @ if >in @ 2 - 0 max c/l / 1+ c/l * >in ! else ~(end-input) then ;

: read-line ( -- )
  line-buffer dup line-size accept input-line 2! 0 >in ! 0 blk ! offset @ first-offset ! ;
