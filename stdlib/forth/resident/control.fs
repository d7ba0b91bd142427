\ The resident compiler's control structures. Like the cross-compiler, it keeps them on a stack
\ of their own: each is an address and its kind.

private
1 constant forward
2 constant backward
3 constant loop-body
4 constant case-start

\ The jumps that leave the innermost loop, chained through their operands; 0 outside any loop.
variable leaves

: control ( n -- addr ) 1+ 2* 2* control-depth @ swap - dup 0< if -22 throw then control-stack + ;
: open ( addr kind -- )
  ?compiling control-depth @ control-size = if -22 throw then 4 control-depth +! 0 control 2! ;
: close ( kind -- addr ) ?compiling 0 control 2@ rot <> if -22 throw then -4 control-depth +! ;

code test-flag
        ld a,(ix+0)
        or (ix+1)
        inc ix
        inc ix
        ret
end-code

: jump, ( addr opcode -- operand ) ?compiling op, here 2 - ;
: jump-if-zero, ( addr -- operand ) ?compiling postpone test-flag jp-z-op jump, ;
: resolve ( operand -- ) here swap ! ;

: ~if ( -- ) 0 jump-if-zero, forward open ;
: ~ahead ( -- ) 0 jp-op jump, forward open ;
: ~then ( -- ) forward close resolve ;
: ~else ( -- ) forward close ~ahead resolve ;
: ~begin ( -- ) here backward open ;
: ~again ( -- ) backward close jp-op op, ;
: ~until ( -- ) backward close jump-if-zero, drop ;
: ~while ( -- ) backward close ~if backward open ;
: ~repeat ( -- ) ~again ~then ;

: ~cs-pick ( n -- ) control 2@ open ;
: ~cs-roll ( n -- ) dup control dup 2@ 2swap dup 4 + swap rot 2* 2* move 0 control 2! ;

: ~case ( -- ) 0 case-start open ;
: ~of ( -- ) postpone over postpone = ~if postpone drop ;
: ~endof ( -- ) ~else ;
: ~endcase ( -- )
  ?compiling postpone drop begin 0 control @ forward = while ~then repeat case-start close drop ;

\ The index is on top of the return stack, and the limit under it.
: enter-loop ( limit index -- ) r> -rot swap >r >r >r ;
: begin-loop ( -- ) leaves @ loop-body open 1 leaves ! postpone enter-loop ;
: leave-by ( operand -- ) leaves ! ;
: ~leave ( -- ) leaves @ dup 0= if -22 throw then jp-op jump, leave-by ;
: ~do ( -- ) begin-loop here loop-body open ;
: ~?do ( -- )
  ?compiling postpone 2dup postpone - postpone -rot begin-loop
  1 jump-if-zero, leave-by here loop-body open ;

\ Each of these adds the step to the index, and says whether the loop has ended.
: crossing-step ( n -- flag ) r> swap r> over + dup r@ - swap >r over u< swap 0< xor swap >r ;
: fig-step ( n -- flag )
  r> swap r> over + dup r@ - swap >r swap 0< if negate then 0< 0= swap >r ;

: end-loop ( -- )
  loop-body close jump-if-zero, drop
  leaves @ begin dup 1 <> while dup @ swap resolve repeat drop
  loop-body close leaves ! $d1d1 , ( pop de, twice ) ;

: ~+loop ( -- ) ?compiling postpone crossing-step end-loop ;
: ~loop ( -- ) 1 ~literal ~+loop ;
: ~fig+loop ( -- ) ?compiling postpone fig-step end-loop ;
: ~fig-loop ( -- ) 1 ~literal ~fig+loop ;
