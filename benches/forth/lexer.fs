\ A state machine, written with CASE, counts names and numbers in a stream. Prints 839 391.
variable mode
variable names
variable numbers
variable noise
: next-char ( -- char ) noise @ 5 * 17 + dup noise ! 8 rshift 63 and 32 + ;
: class ( char -- n ) dup 64 > if drop 1 else dup 47 > swap 58 < and if 2 else 0 then then ;
: step ( class -- )
  mode @ case
    0 of dup mode ! case 1 of 1 names +! endof 2 of 1 numbers +! endof endcase endof
    1 of 0= if 0 mode ! then endof
    2 of 2 <> if 0 mode ! then endof
    nip
  endcase ;
: main
  0 mode ! 0 names ! 0 numbers ! 1 noise !
  6000 0 do next-char class step loop names @ . numbers @ . ;
