\ Reading chains of headers, in either layout.

private
\ Nothing below this can be forgotten.
variable fence

\ A wordlist is the address of the cell that holds its newest header. 0 is the first wordlist.
: head ( wordlist -- addr ) dup 0= if drop latest then ;
: newest ( -- header ) current @ head @ ;

: header>name ( header -- addr u ) >flags count length-mask and ;
: header>xt ( header -- xt ) dup header>name nip + 3 + ;
: flagged? ( header bit -- flag ) swap >flags c@ and ;
: toggle ( addr bits -- ) over c@ xor swap c! ;
: .name ( header -- ) header>name begin dup while over c@ 127 and emit 1 /string repeat 2drop ;

: upper ( char -- char ) dup 97 - 26 u< if 32 - then ;
: folded ( addr -- char ) c@ 127 and case-sensitive @ 0= if upper then ;
: same-letters? ( addr1 addr2 u -- flag )
  begin dup while >r over folded over folded = r> swap while 1- >r 1+ swap 1+ r> repeat then
  nip nip 0= ;

\ A hidden header never has the right length.
: next-of-length ( u header -- header | 0 )
  begin dup while 2dup >flags c@ hidden-bit length-mask or and <> while >link @ repeat then nip ;

: search-chain ( addr u header -- header | 0 )
  begin over swap next-of-length dup while
    >r 2dup r@ >flags 1+ swap same-letters? r> swap 0= while >link @
  repeat then nip nip ;

\ Takes the headers from addr up out of a wordlist.
: shorten ( addr wordlist -- )
  head >r begin r@ @ over u< 0= while r@ @ >link @ r@ ! repeat drop rdrop ;
