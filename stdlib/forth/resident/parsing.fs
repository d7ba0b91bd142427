\ Reading words and text from the resident system's input.

private
\ The word last read, for error messages.
create last-word 0 , 0 ,

\ A space stands for any control character too.
: at-delimiter? ( char -- flag ) next-address c@ over bl = if < 0= else = then ;
: skip ( char -- )
  find-input begin more? while dup at-delimiter? while 1 >in +! repeat then drop ;

: ~parse ( char -- addr u )
  find-input next-address swap
  begin more? while dup at-delimiter? 0= while 1 >in +! repeat then drop
  next-address over - more? if 1 >in +! then ;

: ~parse-name ( -- addr u ) bl skip bl ~parse ;
: read-name ( -- addr u ) ~parse-name dup 0= if -16 throw then 2dup last-word 2! ;

: ~word ( char -- counted )
  dup skip ~parse 255 min >r dp @ 1+ r@ move r@ dp @ c! bl dp @ 1+ r> + c! dp @ ;

: ~char ( -- char ) read-name drop c@ ;
: ~( ( -- ) [char] ) ~parse 2drop ;
