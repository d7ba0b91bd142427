\ Forth 2012: the Double-Number word set. A double's high cell is on top.

export d+ d-

: dnegate ( d -- d ) 0 0 2swap d- ;
: dabs ( d -- ud ) dup 0< if dnegate then ;
: d>s ( d -- n ) drop ;
: m+ ( d n -- d ) s>d d+ ;
: d0< ( d -- flag ) nip 0< ;
: d0= ( d -- flag ) or 0= ;
: d= ( d d -- flag ) rot xor -rot xor or 0= ;
: d< ( d d -- flag ) rot 2dup = if 2drop u< else > nip nip then ;
: du< ( ud ud -- flag ) rot 2dup = if 2drop u< else u> nip nip then ;
: d2* ( d -- d ) 2dup d+ ;
: d2/ ( d -- d ) tuck 15 lshift swap 1 rshift or swap 2/ ;
: dmax ( d d -- d ) 2over 2over d< if 2swap then 2drop ;
: dmin ( d d -- d ) 2over 2over d< 0= if 2swap then 2drop ;
: 2rot ( d1 d2 d3 -- d2 d3 d1 ) 2>r 2swap 2r> 2swap ;

private
: ud/mod ( ud u -- remainder ud ) >r r@ u/mod r> swap >r um/mod r> ;
: ud* ( ud u -- ud ) tuck * >r um* r> + ;
: triple* ( ud u -- low middle high ) tuck 2>r um* 0 2r> um* d+ ;
: triple/ ( low middle high u -- ud ) >r r@ u/mod drop r@ um/mod r> swap >r um/mod nip r> ;

public
: m*/ ( d n1 n2 -- d )
  2dup xor 3 pick xor >r abs >r abs >r dabs r> triple* r> triple/ r> 0< if dnegate then ;
