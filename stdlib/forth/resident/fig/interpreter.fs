\ The resident v-Forth's interpreter and its prompt.

\ Where the return stack begins.
variable r0

private
\ A, B and the like are numbers where they can be, although the library has words of those names.
: is-digit? ( addr u header -- flag )
  system-end @ u< swap 1 = and swap c@ digit-value dup 9 > swap base @ 16 min < and and ;

: take-number ( addr u -- | n | d )
  read-number dup 0= if -13 throw then
  state @ 0= if drop else 2 = if swap ~literal then ~literal then ;

\ These would wreck the interpreter's own thread, or its return stack.
create thread-words ' >r , ' r> , ' lit , ' branch , ' 0branch , ' (do) , ' (?do) , ' (loop) ,
  ' (+loop) , ' (.") , ' (;code) , 0 ,
: check-interpreted ( cfa -- cfa )
  thread-words begin dup @ while 2dup @ = 17 ?error cell+ repeat drop ;

\ HERE, if a COMPILE that waits for its word has just been compiled.
variable after-compile
: compile-token ( cfa -- )
  dup , ['] compile = after-compile @ here 2 - <> and here and after-compile ! ;

\ As while cross-compiling, COMPILE before an immediate word acts as [COMPILE].
: is-postponed? ( cfa -- flag ) ['] [compile] <> after-compile @ here = and state @ and ;

\ Deals with numbers and with words to be compiled, until one is to be run. ;S ends the input.
: next-token ( -- cfa )
  begin check-stack check-buffers check-here ~parse-name dup while
    2dup last-word 2! 2dup ~(lookup) >r 2dup r@ is-digit? r@ 0= or if rdrop take-number else
      2drop r@ header>xt r> immediate-bit flagged? state @ 0= or if
        dup is-postponed? 0= if check-interpreted exit then -2 allot 0 after-compile !
      then compile-token
    then
  repeat 2drop ['] ;s ;

\ A thread, so that a word can leave it by the return stack. Its code field is set at the start.
create interpreter 0 , ' next-token , ' execute , ' branch , -6 ,

\ The outer input waits on the return stack.
: interpret-from ( addr u block -- )
  blk @ >r >in @ >r first-offset @ >r input-line 2@ 2>r
  dup blk ! if 2drop else input-line 2! then 0 >in ! offset @ first-offset !
  interpreter run-token
  2r> input-line 2! r> first-offset ! r> >in ! r> blk ! ;

: ~evaluate-block ( addr u block -- ) interpret-from ;
: ~interpret ( -- ) typed @ if typed 2@ 0 typed ! 0 interpret-from else interpreter run-token then ;

: prompt-loop ( -- )
  0 starting ! 0 typed ! ~[
  begin cr read-line space interpreter run-token state @ 0= if s" ok" type then again ;

: restart ( -- ) ['] prompt-loop run-token ;

\ A word that returns after `R0 @ RP!` comes to this thread.
create way-out ' quit ,

code ~exit-forth
        ld sp,return_stack
        ld hl,way_out
        push hl
        jp restart
end-code

code first-stack { -- addr }
        ld hl,data_stack
        ret
end-code

: empty-the-stack ( -- )
  empty-stack @ $e000 u< 0= if first-stack empty-stack ! then empty-stack @ sp! ;

\ An error in a block leaves what WHERE needs.
: recover ( exception -- )
  >r empty-the-stack r>
  dup -2 <> over -1 <> and warning @ 0< and if (abort) then
  dup -1 = if drop decimal forth-field 4 + context ! definitions else
    report blk @ if >in @ blk @ then
  then quit ;

: ~uncaught ( exception -- ) ['] recover run-token ;

code return-to-basic
        ld sp,(exit_sp)
        ret
end-code

: ~bye ( -- ) ['] return-to-basic run-token ;

\ Machine code that ran at build time has put a jump at (NEXT).
code start-threads { -- }
        ld hl,030ah
        ld (inner+4),hl
        ld a,6fh
        ld (inner+6),a
        ld hl,do_colon
        ld (interpreter),hl
        ld hl,return_stack-2
        ld (r0),hl
        ret
end-code

: resident-system ( -- )
  install-pages start-threads floor @ 0= if here floor ! then here fence !
  s" v-Forth 1.5 vocabulary, usrc" type quit ;
