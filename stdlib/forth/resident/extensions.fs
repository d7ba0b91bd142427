\ The resident versions of Forth 2012's remaining compiler words.

private
: ~c" ( "text" -- ) [char] " ~parse tuck here 1+ swap move
  dup here c! here swap 1+ ~sliteral postpone drop ;
: ~abort" ( "text" -- ) ~if ~s" postpone abort-with-text ~then ;

: next-char ( -- char ) more? 0= if [char] " else next-address c@ 1 >in +! then ;
: add-char ( end char -- end ) over c! 1+ ;
: add-escape ( end -- end )
  next-char dup [char] x = if
    drop next-char digit-value 16 * next-char digit-value + add-char exit
  then
  dup [char] m = if drop 13 add-char 10 then
  s\" a\ab\be\ef\fl\ln\nq\qr\rt\tv\vz\z" bounds do
    dup i c@ = if drop i 1+ c@ leave then
  2 +loop add-char ;

: ~s\" ( "text" -- addr u )
  here dup begin next-char dup [char] " <> while
    dup [char] \ = if drop add-escape else add-char then
  repeat drop over - string ;

: ~[defined] ( "name" -- flag ) read-name ~(lookup) 0<> ;
: ~[undefined] ( "name" -- flag ) ~[defined] 0= ;

: next-name ( -- addr u ) begin ~parse-name dup 0= while 2drop ~refill 0= until -22 throw then ;
: skip-part ( stops-at-else -- )
  >r 1 begin
    next-name 2dup s" [if]" same-name? if 2drop 1+ else
      2dup s" [then]" same-name? if 2drop 1- else
        s" [else]" same-name? r@ and over 1 = and if 1- then
      then
    then
  dup 0= until drop rdrop ;

: ~[if] ( flag -- ) 0= if true skip-part then ;
: ~[else] ( -- ) false skip-part ;
: ~[then] ( -- ) ;

public
\ An exception closes the strings that were being evaluated.
: catch ( xt -- n )
  >in @ >r input-id @ >r input 2@ 2>r catch
  dup 0<> input cell+ @ 2r@ drop <> and if 2r> input 2! r> input-id ! r> >in ! exit then
  rdrop rdrop rdrop rdrop ;
