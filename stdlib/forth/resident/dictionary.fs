\ The resident system's dictionary.

private
\ The header of the definition that has not had its `;`, or 0.
variable unfinished
\ The values and deferred words. Each entry is a link, a data field's address and its cells.
variable fields

\ The two wordlists are usually one, which is then searched only once.
: ~(lookup) ( addr u -- header | 0 )
  context @ head @ >r 2dup r@ search-chain
  dup 0= newest r> <> and if drop 2dup newest search-chain then nip nip ;

: ~(own?) ( header -- flag ) 0<> ;
: ~(reread) ( -- ) ;
: named-header ( "name" -- header ) read-name ~(lookup) dup 0= if -13 throw then ;
: ~' ( "name" -- xt ) named-header header>xt ;

: ~find ( counted -- counted 0 | xt 1 | xt -1 )
  dup count ~(lookup) dup if nip dup header>xt swap immediate-bit flagged? 0= 1 or then ;

: header, ( "name" -- )
  read-name dup length-mask > if -16 throw then
  newest >r here >r dup 3 + allot
  tuck r@ >flags 1+ swap move
  dup end-mark or r@ >flags c! r@ >flags + end-mark toggle
  r> r> over >link ! current @ head ! ;

: ~immediate ( -- ) newest >flags dup c@ immediate-bit or swap c! ;
: ~toggle-immediate ( -- ) newest >flags immediate-bit toggle ;

: ~(names) ( -- mark ) here ;
: ~(forget) ( mark -- )
  dup fence @ u< if drop fence @ then
  dup 0 shorten
  begin fields @ over u< 0= while fields @ @ fields ! repeat dp ! ;

: ~forget ( "name" -- ) named-header dup fence @ u< if -15 throw then ~(forget) ;

: .wordlist ( header -- )
  begin dup while dup hidden-bit flagged? 0= if dup .name space then >link @ repeat drop ;
: ~words ( -- ) context @ head @ .wordlist ;
: ~(words) ( -- ) ~words ;
