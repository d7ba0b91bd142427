\ The resident compiler. A definition is a call for each word, with the data stack in memory.

private
$21 constant ld-hl-op
$c3 constant jp-op
$c9 constant ret-op
$ca constant jp-z-op
$cd constant call-op

\ The code being compiled, for RECURSE, and how many bytes of the control stack are in use.
variable defining
variable control-depth

: op, ( addr opcode -- ) c, , ;
: ~compile, ( xt -- ) call-op op, ;
: ?compiling ( -- ) defining @ 0= if -14 throw then ;

\ For a word that works on its caller's return stack, and so would wreck the interpreter's.
: compile-only, ( xt -- ) ?compiling ~compile, ;
\ Such a word keeps its own return address here meanwhile.
variable return-address

code push-hl
        dec ix
        dec ix
        ld (ix+0),l
        ld (ix+1),h
        ret
end-code

: ~literal ( n -- ) ?compiling ld-hl-op op, postpone push-hl ;
: ~['] ( "name" -- ) ~' ~literal ;
: ~[char] ( "char" -- ) ~char ~literal ;
: ~[compile] ( "name" -- ) ~' compile-only, ;
: ~postpone ( "name" -- )
  named-header dup header>xt swap immediate-bit flagged?
  if compile-only, else ~literal postpone ~compile, then ;

: ~[ ( -- ) 0 state ! ;
: ~] ( -- ) compiling state ! ;
: begin-code ( -- ) here defining ! 0 control-depth ! ~] ;
: ~:noname ( -- xt ) here begin-code ;
: ~: ( "name" -- ) header, newest dup unfinished ! >flags hidden-bit toggle begin-code ;
: ~exit ( -- ) ?compiling ret-op c, ;
: ~recurse ( -- ) defining @ compile-only, ;
: ?closed ( -- ) control-depth @ if -22 throw then ;

: ~; ( -- )
  ?closed ~exit unfinished @ dup if >flags dup c@ hidden-bit invert and swap c! else drop then
  0 unfinished ! 0 defining ! ~[ ;

\ A data word is a call of one of these, and then its data field.
: field-address ( -- addr ) r> ;
: field-value ( -- n ) r> @ ;
: field-pair ( -- a b ) r> 2@ ;
: field-action ( -- ) r> @ execute ;

: ~create ( "name" -- ) header, postpone field-address ;
: ~variable ( "name" -- ) ~create 0 , ;
: ~constant ( n "name" -- ) header, postpone field-value , ;

\ The entry lies before the header, and so gives the field's address only once that is made.
: field, ( cells "name" -- ) here fields @ , 0 , swap , header, here 3 + over cell+ ! fields ! ;
: ~value ( n "name" -- ) 1 field, postpone field-value , ;
: ~2value ( a b "name" -- ) 2 field, postpone field-pair , , ;
: ~defer ( "name" -- ) 1 field, postpone field-action ['] unset-action , ;

: named-field ( "name" -- addr cells )
  ~' 3 + fields begin @ dup 0= if -32 throw then 2dup cell+ @ = until 4 + @ ;

: ~to ( "name" -- )
  named-field 1 = state @ if
    swap ~literal if postpone ! else postpone 2! then
  else if ! else 2! then then ;

: ~is ( "name" -- ) ~to ;
: ~action-of ( "name" -- xt ) named-field drop state @ if ~literal postpone @ else @ then ;

\ The code at xt starts with the data field's address on the return stack.
: ~(does) ( xt -- ) newest header>xt call-op over c! 1+ ! ;
: ~does> ( -- )
  ?closed here 0 ~literal postpone ~(does) ~exit here dup defining ! swap 1+ ! postpone r> ;

: inline-text ( -- addr u ) r> dup cell+ swap @ 2dup + >r ;
: ~sliteral ( addr u -- )
  ?compiling dup 5 + here + >r tuck here 5 + swap move
  postpone inline-text , r> here - allot ;

\ Interpreted strings take turns at the two halves of their buffer.
variable string-turn
: transient ( addr u -- addr u )
  string-turn line-size toggle string-buffer string-turn @ + swap line-size min 2dup 2>r move 2r> ;

: string ( addr u -- addr u | ) state @ if ~sliteral else transient then ;
: ~s" ( "text" -- addr u ) [char] " ~parse string ;
: ~." ( "text" -- ) [char] " ~parse state @ if ~sliteral postpone type else type then ;
: ~.( ( "text" -- ) [char] ) ~parse type ;
