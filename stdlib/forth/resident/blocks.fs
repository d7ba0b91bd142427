\ LOAD for the resident v-Forth.

private
\ Any word may have taken the block's buffer for another. UPDATE must still mean that other.
: fetch-input ( -- ) blk @ if prev @ blk @ block input cell+ ! prev ! then ;

: ~evaluate-block ( addr u block -- )
  enter-input begin fetch-input ~parse-name dup while interpret-word check-stack repeat 2drop
  leave-input ;
