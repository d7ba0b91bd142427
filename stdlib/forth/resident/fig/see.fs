\ SEE for the resident v-Forth.

private
: has-offset? ( cfa -- flag )
  dup ['] branch = over ['] 0branch = or over ['] (?do) = or over ['] (loop) = or
  swap ['] (+loop) = or ;

: .quoted ( counted -- addr ) count 2dup type [char] " emit space + ;

\ Gives the furthest that any branch goes, and the address after the word and its operand.
: .step ( reach addr -- reach addr )
  dup cell+ swap @ >r
  r@ ['] lit = if rdrop dup @ . cell+ exit then
  r@ .word
  r@ has-offset? if dup @ dup . over + rot 2dup u< if swap then drop swap cell+ then
  r@ ['] (.") = if .quoted then
  r> ['] (does>) = if 3 + then ;

: is-end? ( reach addr -- flag )
  tuck u> 0= over @ ['] ;s = and over @ ['] (;code) = or swap here u< 0= or ;

\ Any other word is native code, machine code or data.
: ~(see) ( cfa -- )
  dup @ colon-code <> if >body dump exit then
  >body dup begin 2dup is-end? 0= while .step repeat nip @ .word ;
