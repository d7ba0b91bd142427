\ From Forth 2012's Programming-Tools, with tests and ENVIRONMENT?.

export [if] [else] [then] [defined] [undefined] ahead cs-pick cs-roll forget words
export t{ -> }t

: .s ( -- )
  [char] < emit depth 0 .r [char] > emit space
  depth 0 max begin dup while dup pick . 1- repeat drop ;

: dump ( addr u -- )
  base @ >r hex
  0 ?do
    i 7 and 0= if i if cr then dup 0 <# # # # # #> type then
    space count 0 <# # # #> type
  loop drop cr r> base ! ;

private
: asks? ( addr u name u -- addr u false | true ) 2over same-name? dup if nip nip then ;

public
: environment? ( addr u -- false | value true )
  s" /counted-string" asks? if 255 true exit then
  s" /hold" asks? if 80 true exit then
  s" /pad" asks? if 256 true exit then
  s" address-unit-bits" asks? if 8 true exit then
  s" floored" asks? if false true exit then
  s" max-char" asks? if 255 true exit then
  s" max-d" asks? if -1 32767 true exit then
  s" max-n" asks? if 32767 true exit then
  s" max-u" asks? if -1 true exit then
  s" max-ud" asks? if -1 -1 true exit then
  2drop false ;
