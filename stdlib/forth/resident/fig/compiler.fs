\ The resident v-Forth's compiler. It lays down threads of code field addresses, and its control
\ structures leave on the stack what FIG-Forth's do: an address and a number for ?PAIRS.

private
: need-thread ( -- ) true abort" this works only in threaded code, which the target compiles" ;

public
: branch ( -- ) need-thread ;
: 0branch ( flag -- ) need-thread ;
: (do) ( limit index -- ) need-thread ;
: (?do) ( limit index -- ) need-thread ;
: (loop) ( -- ) need-thread ;
: (+loop) ( n -- ) need-thread ;
: (;code) ( -- ) r> newest header>xt ! 0 created ! ;  compile-only
: back ( addr -- ) here - , ;

private
: ~literal ( n -- ) ['] lit , , ;
: ~[char] ( "char" -- ) ?comp ~char ~literal ;
: ~[compile] ( "name" -- ) ?comp ~' , ;
: ~recurse ( -- ) ?comp newest header>xt , ;
: ~exit ( -- ) ?comp ['] ;s , ;
: ~[ ( -- ) 0 state ! ;
: ~] ( -- ) 192 state ! ;

: ~text-now-or-later ( addr u -- )
  state @ 0= if type exit then
  dup 255 u> 19 ?error ['] (.") , dup c, here swap dup allot move ;
: ~quoted-text ( "text" -- ) [char] " ~parse ~text-now-or-later ;

\ Whether DOES> is to take the newest word's first cell, as it does a variable's.
variable lends-cell
: ~(lend-cell) ( -- ) true lends-cell ! ;
: ~(whole-field) ( -- ) variable-code newest header>xt ! false lends-cell ! ;

\ DP may have been set back to a word that has not been forgotten.
: define ( addr "name" -- )
  newest forth-field 4 + @ here tuck u< -rot u< and 0= 21 ?error header, ,
  0 created ! false lends-cell ! ;
: ~: ( "name" -- ) colon-code define newest hidden-bit toggle ~] ;
: ~; ( -- ) ['] ;s , newest hidden-bit toggle ~[ ;
: ~create ( "name" -- ) variable-code define ;
: ~(builds) ( "name" -- ) builds-code define 0 , ;
: ~constant ( n "name" -- ) constant-code define , ;
: ~value ( n "name" -- ) ~constant ;
: ~runs-code ( -- ) newest header>xt dup >body swap ! ;
: ~check-needs-no-thread ( -- ) ;
: ~end-with-code ( -- ) ['] (;code) , ~[ ;

: ~to ( n "name" -- )
  ~' dup @ dup constant-code <> swap variable-code <> and 19 ?error >body dup sealed? 21 ?error
  state @ if ~literal ['] ! , else ! then ;

\ An action is a call of do-created, and then a thread.
: ~(does) ( action -- )
  newest header>xt dup @ dup builds-code = over does-code = or swap constant-code = or
  lends-cell @ or if does-code over ! >body swap 3 + swap then ! ;
: (does>) ( -- ) r> reveal ~(does) ;
: ~does-part ( -- ) ?comp ['] (does>) , $cd c, created-code , ;

1 constant backward
2 constant forward
3 constant loop-body
4 constant case-start
4 constant loop-exit
5 constant case-arm

: gap, ( cfa -- addr ) ?comp , here 0 , ;
: fill-gap ( addr -- ) here over - swap ! ;
: ~if ( -- addr 2 ) ['] 0branch gap, forward ;
: ~then ( addr 2 -- ) ?comp forward ?pairs fill-gap ;
: ~else ( addr 2 -- addr 2 ) ?comp forward ?pairs ['] branch gap, swap fill-gap forward ;
: ~begin ( -- addr 1 ) ?comp here backward ;

\ A WHILE that REPEAT does not close is left for THEN.
: loop-start ( addr 1 | addr 1 addr 4 -- addr )
  ?comp dup loop-exit = if drop forward 2swap then backward ?pairs ;
: ~again ( addr 1 -- ) loop-start ['] branch , back ;
: ~until ( addr 1 -- ) loop-start ['] 0branch , back ;
: ~while ( addr 1 -- addr 1 addr 4 ) loop-start backward ['] 0branch gap, loop-exit ;
: ~repeat ( addr 1 addr 4 -- ) ~again ~then ;

\ DO and CASE keep CSP on the stack, and set it afresh to find what has been left since.
: open-frame ( -- csp ) ?comp csp @ !csp ;
: in-frame? ( -- flag ) sp@ csp @ u< ;
: close-frame ( csp -- ) ?csp csp ! ;
: ~do ( -- csp addr 3 ) open-frame ['] (do) , here loop-body ;
: ~?do ( -- csp addr 0 addr 3 ) open-frame ['] (?do) gap, 0 here loop-body ;

public
: back- ( csp addr | csp addr 0 addr -- ) back in-frame? if 0 ?pairs fill-gap then close-frame ;

private
: end-loop ( addr 3 cfa -- ) ?comp swap loop-body ?pairs , back- ;
: ~fig-loop ( addr 3 -- ) ['] (loop) end-loop ;
: ~fig+loop ( addr 3 -- ) ['] (+loop) end-loop ;

: ~case ( -- csp 4 ) open-frame case-start ;
: ~of ( 4 -- addr 5 ) ?comp case-start ?pairs ['] (of) , ~if drop case-arm ;
: ~endof ( addr 5 -- addr 4 ) ?comp case-arm ?pairs forward ~else drop case-start ;
: ~endcase ( csp addr... 4 -- )
  ?comp case-start ?pairs ['] drop , begin in-frame? while fill-gap repeat close-frame ;

: ~(own?) ( header -- flag ) floor @ u< 0= ;
: ~(forget) ( addr -- )
  dup fence @ u< if drop fence @ then dup floor @ u< if drop floor @ then
  dup prune voc-link @ begin dup while 2dup 2 - shorten @ repeat drop dp ! ;
: ~forget ( "name" -- ) named-header ~(forget) ;
