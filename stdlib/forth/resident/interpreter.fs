\ The resident system's interpreter and its prompt.

private
\ A, B and the like are numbers where they can be, although the system has words of those names.
: hex-digit? ( addr u header -- flag )
  fence @ u< swap 1 = and swap c@ digit-value dup 9 > swap base @ 16 min < and and ;

: interpret-number ( addr u -- )
  read-number dup 0= if -13 throw then
  state @ 0= if drop else 2 = if swap ~literal then ~literal then ;

: check-stack ( -- )
  sp@ empty-stack @ u> if -4 throw then sp@ dp-limit @ buffers-size + 32 + u< if -3 throw then ;

: ~allot ( n -- )
  dup 0< if dup negate here fence @ - -15 else dup unused -8 then -rot u> and throw dp +! ;

: interpret-word ( addr u -- )
  2dup last-word 2! 2dup ~(lookup) >r 2dup r@ hex-digit? r@ 0= or if rdrop interpret-number else
    2drop r@ header>xt r> immediate-bit flagged? state @ 0= or if execute else ~compile, then
  then ;

: interpret ( -- )
  begin ~parse-name dup while interpret-word check-stack repeat 2drop ;

\ The outer input waits on the return stack.
: enter-input ( addr u -- )
  >in @ >r input-id @ >r input 2@ 2>r input 2! 0 >in ! -1 input-id ! ;  inline
: leave-input ( -- ) 2r> input 2! r> input-id ! r> >in ! ;  inline

: ~evaluate ( addr u -- ) enter-input interpret leave-input ;

: prompt-loop ( -- )
  0 input-id ! 0 handler ! ~[ begin ~refill drop interpret acknowledge again ;

\ The last cell of the return stack may hold the way out.
code ~exit-forth
        ld sp,return_stack-2
        jp prompt_loop
end-code

code ~bye
        ld sp,(exit_sp)
        ret
end-code

: abandon ( -- )
  unfinished @ dup if ~(forget) else drop then 0 unfinished ! 0 defining ! 0 leaves ! ;

: ~uncaught ( n -- )
  >r empty-stack @ sp! r> dup -1 = if drop else last-word 2@ report then abandon ~exit-forth ;

: resident-system ( -- )
  buffers-size negate dp-limit +! here fence ! 0 state ! greet prompt-loop ;
