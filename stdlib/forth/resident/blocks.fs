\ LOAD for the resident v-Forth.

private
\ Any word may have changed OFFSET, or taken the block's buffer for another. UPDATE must still mean
\ that other.
: fetch-input ( first-offset -- ) offset @ - blk @ + prev @ swap block input cell+ ! prev ! ;

: ~evaluate-block ( addr u block -- )
  enter-input offset @ >r
  begin blk @ if r@ fetch-input then ~parse-name dup while interpret-word check-stack repeat
  2drop rdrop leave-input ;
