\ v-Forth's headers, vocabularies and defining words. A code field is its code's address.

export [ ] [compile] recurse to value state dp fence toggle context current
export here allot , c, constant
synonym compile postpone
synonym immediate toggle-immediate

create width 31 ,
\ The newest vocabulary's cell for the one before it.
variable voc-link

: caseon ( -- ) 1 case-sensitive ! ;
: caseoff ( -- ) 0 case-sensitive ! ;

: traverse ( addr step -- addr ) >r begin r@ + dup c@ end-mark and until rdrop ;
: >body ( cfa -- pfa ) 2 + ;
: cfa ( pfa -- cfa ) 2 - ;
: lfa ( pfa -- lfa ) 4 - ;
: nfa ( pfa -- nfa ) lfa 1- -1 traverse ;
: pfa ( nfa -- pfa ) header>xt >body ;
: <name ( cfa -- nfa ) >body nfa ;
: id. ( nfa -- ) header>name bounds ?do i c@ 127 and emit loop space ;
: .word ( cfa -- ) <name id. ;
: words ( -- ) (words) ;

private
variable last-ticked

\ A jump to a data field, or to where a code field leads, was not meant for data.
: check-last-jump ( -- )
  last-jump dup dup nfa pfa = over last-ticked @ @ = or and
  abort" only your own machine code can be jumped to: use (NEXT)" ;

public
: ' ( "name" -- cfa ) ' dup last-ticked ! ;
: smudge ( -- ) newest hidden-bit toggle judge-created if check-last-jump then ;

private
: found ( nfa | 0 -- cfa flags 1 | 0 ) dup if dup header>xt swap c@ 1 then ;

\ While cross-compiling, the system's own words are in no chain: each header stands alone.
: system-word ( addr u -- nfa | 0 ) (lookup) dup (own?) if drop 0 then ;

public
: -find ( "name" -- cfa flags 1 | 0 ) bl word count (lookup) found ;
: (find) ( counted nfa -- cfa flags 1 | 0 )
  over count rot search-chain dup if nip else drop count system-word then found ;

: rename ( "old" "new" -- )
  ' <name header>name parse-name 2 pick <> 19 ?error
  2 pick 2 pick cmove + 1- end-mark toggle (reread) ;

: forth ( -- ) latest context ! ;  immediate
: definitions ( -- ) context @ current ! ;
: <builds ( "name" -- ) (builds) ;

\ Its chain begins as its parent's blank header, and so goes on into the parent's words.
: vocabulary ( "name" -- )
  <builds blank-header , current @ 2 - , here voc-link @ , voc-link ! current @ ,
  does> cell+ context ! ;

private
\ Drops the vocabularies from addr up, before the compiler forgets them.
: prune ( addr -- )
  begin voc-link @ over u< 0= while voc-link @ @ voc-link ! repeat
  context @ over u< 0= if latest context ! then
  current @ u> 0= if latest current ! then ;

\ DOES> does for SMUDGE, but only after CREATE.
: reveal ( -- ) newest dup created @ = hidden-bit and toggle 0 created ! ;

: user-word ( addr offset "name" -- ) create , , does> cell+ @ ;

\ As in the original, an assembler puts its vocabulary in the fifth cell.
create ;code-field 8 allot ' noop , 0 ,  field-of ;code

: does-part ( -- ) postpone reveal postpone does> ;
: end-with-code ( -- )
  postpone (whole-field) postpone does> here postpone literal postpone run-code postpone ;
  newest hidden-bit toggle ;

public
: forget ( "name" -- )
  context @ current @ <> 23 ?error
  >in @ ' <name dup fence @ u< over (own?) 0= or 21 ?error prune >in ! forget ;

: marker ( "name" -- ) here (names) create , , does> 2@ swap prune (forget) ;
: cold ( -- )
  fence @ dup 0= if drop latest 4 + then prune 0 (forget)
  latest context ! definitions decimal abort ;

: latest ( -- nfa ) newest ;

: : ( "name" -- ) current @ context ! : !csp ;
: literal ( n -- ) state @ if postpone literal then ;  immediate
: dliteral ( d -- ) state @ if swap postpone literal postpone literal then ;  immediate
: variable ( n "name" -- ) create , (lend-cell) ;
: does> ( -- ) does-part ;  immediate compile-only
: ;code ( -- ) ?comp ?csp end-with-code ;code-field 8 + @ run-token ;  immediate compile-only
: create ( "name" -- ) create newest hidden-bit toggle newest created ! ;
