\ Running a code field, and machine code that was written for FIG-Forth's registers: SP is the data
\ stack, BC the thread, and DE points at the code field's second byte.

private
: run-token ( cfa -- ) dup running ! @ execute ;

\ The return stack pointer; `push de`; `push hl`; and at (NEXT) the inner interpreter, which has the
\ code field's address in HL at 10 and is `jp (hl)` at 14.
create inner 0 , $e5d5 , $030a , $0a6f , $6703 , $235e , $eb56 , $e9 c,

: lose-thread ( -- ) true abort" machine code must keep BC: only a resident system has threads" ;

\ Native code has no thread, so (NEXT) is made to come back here.
code run-code ( pfa addr -- )
        ld a,0c3h
        ld (inner+4),a
        ld bc,back
        ld (inner+5),bc
        ld (inner),sp
        ld sp,ix
        pop hl
        pop de
        dec de
        jp (hl)
back:   ld ix,0
        add ix,sp
        ld sp,(inner)
        ld hl,back
        or a
        sbc hl,bc
        ret z
        jp lose_thread
end-code

: runs-code ( -- ) does> dup run-code ;
: note-code ( -- ) created @ newest = if runs-code then 0 created ! ;

\ Whether a jump at addr goes to the inner interpreter at next, or to the pushes before it.
: jumps-to? ( addr next -- flag ) over 1+ @ - 3 u< swap c@ $c3 = and ;

\ Code that ends by pointing BC into the dictionary means to start a thread there.
: check-keeps-thread ( -- )
  here 6 - c@ 1 = here 5 - @ inner here within and here 3 - inner 4 + jumps-to? and
  if lose-thread then ;

\ What CREATE made is data, unless it jumps to (NEXT).
: judge-created ( -- )
  check-keeps-thread
  created @ newest <> newest header>xt 2 + here = or if exit then
  here 3 - $6434 jumps-to? abort" 6434h is the original's inner interpreter: jump to (NEXT)"
  here newest header>xt 2 + do i inner 4 + jumps-to? if note-code then loop 0 created ! ;

public
: execute ( cfa -- ) run-token ;
: (next) ( -- addr ) note-code inner 4 + ;
: noop ( -- ) ;
