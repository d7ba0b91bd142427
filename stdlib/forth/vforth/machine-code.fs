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

\ The header of the oldest word that may have machine code, or 0.
variable first-code
: note-code ( -- )
  first-code @ 1- newest u< 0= if newest first-code ! then
  created @ newest = if runs-code then 0 created ! ;

\ Whether a jump at addr goes to the inner interpreter at next, or to the pushes before it.
: jumps-to? ( addr next -- flag ) over 1+ @ - 3 u< swap c@ $c3 = and ;

\ Whether addr has a JP of any kind, or an LD of a register pair, with a place in the interpreter.
: names-inner? ( addr -- flag )
  dup 1+ @ inner - 15 u< swap c@ dup $c3 = over $c7 and $c2 = or swap $cf and 1 = or and ;

\ Where a JP or JR that ends at HERE goes, or 0.
: last-jump ( -- addr )
  here 3 - c@ $c3 = if here 2 - @ exit then
  here 2 - c@ $18 = here 1- c@ 128 xor 128 - here + and ;

\ Whether the instruction at addr loads or stores the return stack pointer, or takes its address.
: uses-returns? ( addr -- flag )
  dup 1+ @ inner = swap c@ dup $cf and 1 = over $f7 and $22 = or swap $c7 and $43 = or and ;

\ Code that ends by pointing BC into the dictionary means to start a thread there. Nor has native
\ code the return stack that machine code expects, or the middle of the inner interpreter.
: check-needs-no-thread ( -- )
  here 6 - c@ 1 = here 5 - @ inner here within and here 3 - inner 4 + jumps-to? and
  if lose-thread then
  first-code @ 0= if exit then
  newest header>xt begin dup here u< while
    dup uses-returns? abort" machine code can use the return stack only in a resident system"
    dup names-inner? over 1+ @ inner - 5 14 within and
    abort" machine code can run a token only in a resident system" 1+
  repeat drop ;

\ What CREATE made is data, unless it jumps to (NEXT) or ends with a jump to earlier machine code.
: judge-created ( -- is-data )
  check-needs-no-thread
  created @ newest <> newest header>xt 2 + here = or if false exit then
  here 3 - $6434 jumps-to? abort" 6434h is the original's inner interpreter: jump to (NEXT)"
  here newest header>xt 2 + do i names-inner? if note-code then loop
  newest header>xt 4 + here u> 0= first-code @ and
  if last-jump first-code @ newest within if note-code then then
  created @ 0 created ! ;

public
: (next) ( -- addr ) note-code inner 4 + ;
: noop ( -- ) ;
