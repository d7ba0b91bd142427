\ Forth 2012: text and numbers, in and out.

: space ( -- ) bl emit ;
: spaces ( n -- ) begin dup 0> while space 1- repeat drop ;
: type ( addr u -- ) begin dup while over c@ emit 1 /string repeat 2drop ;
: key ( -- char ) machine-key ;  hosted
: decimal ( -- ) 10 base ! ;
: hex ( -- ) 16 base ! ;

private
: line-key ( -- char ) machine-key ;  hosted
: digit ( u -- char ) dup 10 u< 0= if 7 + then 48 + ;
\ Most programs print numbers and picture none, so this needs no buffer.
: digits ( u -- ) base @ u/mod dup if recurse else drop then digit emit ;  effect 1 0
: digit-value ( char -- u )
  dup 48 58 within if 48 - else 32 or dup 97 123 within if 87 - else drop -1 then then ;
\ Pictured text grows down from PAD.
variable hld

public
: u. ( u -- ) digits space ;
: . ( n -- ) dup 0< if 45 emit negate then u. ;
: ? ( addr -- ) @ . ;

: <# ( -- ) pad hld ! ;
: hold ( char -- ) -1 hld +! hld @ c! ;
: holds ( addr u -- ) dup negate hld +! hld @ swap move ;
: sign ( n -- ) 0< if 45 hold then ;
: # ( ud -- ud ) base @ ud/mod rot digit hold ;
: #s ( ud -- 0 0 ) begin # 2dup d0= until ;
: #> ( ud -- addr u ) 2drop hld @ pad over - ;
: d.r ( d width -- ) >r tuck dabs <# #s rot sign #> r> over - spaces type ;
: d. ( d -- ) 0 d.r space ;
: .r ( n width -- ) >r s>d r> d.r ;
: u.r ( u width -- ) 0 swap d.r ;

: >number ( ud addr u -- ud addr u )
  begin dup while
    over c@ digit-value dup base @ u< 0= if drop exit then
    -rot 2>r >r base @ ud* r> 0 d+ 2r> 1 /string
  repeat ;

: accept ( addr size -- u )
  >r 0 begin line-key dup 13 <> while
    dup delete-key = over 127 = or if
      drop dup if rub-out 1- then
    else
      over r@ < over 31 > and if dup emit >r 2dup + r> swap c! 1+ else drop then
    then
  repeat drop nip rdrop ;
