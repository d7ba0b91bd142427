\ SEE for the resident v-Forth. It reads what the resident compiler writes.

private
: owner ( xt header -- header | 0 )
  begin dup while 2dup header>xt <> while >link @ repeat then nip ;

: .called ( xt -- )
  dup context @ @ owner dup 0= if drop dup 0 head @ owner then
  dup if id. drop else drop s" call " type 4 .hex then ;

: .text ( addr -- addr ) dup cell+ swap @ 2dup [char] " emit type [char] " emit space + ;

\ Gives the address after the instruction, and the furthest that any jump goes.
: .instruction ( reach addr -- reach addr )
  dup c@ $d1 = if 2 + exit then
  dup 3 + swap count swap @ swap case
    ld-hl-op of . 3 + endof
    call-op of
      dup ['] inline-text 1+ @ = if drop .text else
        dup ['] test-flag 1+ @ = if drop else .called then
      then
    endof
    dup jp-op = if s" jp " else s" jp z," then type
    >r dup 4 .hex rot 2dup u> if swap then nip swap r>
  endcase ;

\ A token that is a jump leads to cross-compiled code, which follows no pattern.
: ~(see) ( xt -- )
  dup c@ jp-op = over fence @ u< and if 1+ @ dump exit then
  dup 1+ @ dup ['] field-address 1+ @ = swap ['] field-value 1+ @ = or if >body dump exit then
  dup begin 2dup u> over c@ ret-op <> or over here u< and while
    dup c@ ret-op = if s" ;S " type 1+ else .instruction then
  repeat 2drop s" ; " type ;
