\ v-Forth's numbered errors.

\ 1 for texts, 0 for numbers alone, and -1 to abort without a word.
create warning 1 ,

private
: error-text ( n -- addr u )
  case
    1 of s" Stack is empty." endof
    2 of s" Dictionary full." endof
    3 of s" No such line." endof
    4 of s" has already been defined." endof
    5 of s" Invalid stream." endof
    6 of s" No such block." endof
    7 of s" Stack is full!" endof
    8 of s" Old dictionary is full." endof
    9 of s" Tape error." endof
    10 of s" Wrong array index." endof
    11 of s" Invalid floating point." endof
    17 of s" Can't be executed." endof
    18 of s" Can't be compiled." endof
    19 of s" Syntax error." endof
    20 of s" Bad definition end." endof
    21 of s" is a protected word." endof
    22 of s" Aren't loading now." endof
    23 of s" Forget across vocabularies." endof
    24 of s" RS loading error." endof
    25 of s" Cannot open stream." endof
    26 of s" Error at postit time." endof
    27 of s" Inconsistent fixup." endof
    28 of s" Unexpected fixup/commaer." endof
    29 of s" Commaer data error." endof
    30 of s" Commaer wrong order." endof
    31 of s" Programming error." endof
    33 of s" Programming error." endof
    45 of s" NextZXOS pos error." endof
    46 of s" NextZXOS read error." endof
    47 of s" NextZXOS write error." endof
    0 0 rot
  endcase ;

: hold-number ( n -- )
  base @ >r decimal dup abs 0 #s 2drop sign [char] # hold r> base ! ;

\ `#3 No such line.`, or `msg#3`.
: described ( n -- addr u )
  <# dup error-text dup warning @ 0<> and if holds bl hold hold-number
  else 2drop hold-number s" msg" holds then 0 0 #> ;

\ While AUTOEXEC runs, ABORT is the usual way to end it.
variable starting

public
: abort ( -- ) starting @ if 0 starting ! empty-stack @ sp! decimal quit then abort ;

private
create abort-vector ' abort , 0 ,  field-of (abort)

public
: (abort) ( -- ) abort-vector @ run-token ;
: error ( n -- ) warning @ 0< if (abort) then described abort-with-text ;  effect 1 0
: ?error ( flag n -- ) swap if error else drop then ;

variable csp
: !csp ( -- ) sp@ csp ! ;
: ?csp ( -- ) sp@ csp @ <> 20 ?error ;
: ?comp ( -- ) state @ 0= 17 ?error ;
: ?exec ( -- ) state @ 18 ?error ;
: ?pairs ( n1 n2 -- ) <> 19 ?error ;
: ?loading ( -- ) blk @ 0= 22 ?error ;
: ?stack ( -- ) depth 0< 1 ?error ;
