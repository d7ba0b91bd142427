\ v-Forth's headers, vocabularies and defining words. A code field is a jump of three bytes.

export ; [ ] ' immediate [compile] recurse to value state dp fence toggle upper execute
export here allot , c,
synonym compile postpone

create width 31 ,
\ The newest vocabulary. Each is its newest header, and then the vocabulary before it.
variable voc-link

: caseon ( -- ) 1 case-sensitive ! ;
: caseoff ( -- ) 0 case-sensitive ! ;

: traverse ( addr step -- addr ) >r begin r@ + dup c@ end-mark and until rdrop ;
: >body ( cfa -- pfa ) 3 + ;
: cfa ( pfa -- cfa ) 3 - ;
: lfa ( pfa -- lfa ) 5 - ;
: nfa ( pfa -- nfa ) lfa 1- -1 traverse ;
: pfa ( nfa -- pfa ) header>xt >body ;
: <name ( cfa -- nfa ) >body nfa ;
: id. ( nfa -- ) header>name bounds ?do i c@ 127 and emit loop space ;
: .word ( cfa -- ) <name id. ;
: smudge ( -- ) newest hidden-bit toggle ;
: words ( -- ) (words) ;

private
: found ( nfa | 0 -- cfa flags 1 | 0 ) dup if dup header>xt swap c@ 1 then ;

\ While cross-compiling, the system's own words are in no chain: each header stands alone.
: system-word ( addr u -- nfa | 0 ) (lookup) dup (own?) if drop 0 then ;

public
: -find ( "name" -- cfa flags 1 | 0 ) bl word count (lookup) found ;
: (find) ( counted nfa -- cfa flags 1 | 0 )
  over count rot search-chain dup if nip else drop count system-word then found ;

: rename ( "old" "new" -- )
  ' <name dup (own?) 0= 21 ?error header>name parse-name 2 pick <> 19 ?error
  2 pick 2 pick cmove + 1- end-mark toggle (reread) ;

: forth ( -- ) latest context ! ;  immediate
: definitions ( -- ) context @ current ! ;
: vocabulary ( "name" -- ) create here 0 , voc-link @ , voc-link ! does> context ! ;

private
\ Takes all from addr up out of the vocabularies, before the compiler forgets it.
: prune ( addr -- )
  begin voc-link @ over u< 0= while voc-link @ cell+ @ voc-link ! repeat
  voc-link @ begin dup while 2dup shorten cell+ @ repeat drop
  context @ over u< 0= if 0 context ! then
  current @ u> 0= if 0 current ! then ;

: own-wordlist ( addr -- addr ) dup @ head over ! ;
: reveal ( -- ) newest c@ hidden-bit invert and newest c! ;

public
: forget ( "name" -- )
  context @ head current @ head <> 23 ?error
  >in @ ' <name dup fence @ u< over (own?) 0= or 21 ?error prune >in ! forget ;

: marker ( "name" -- ) here (names) create , , does> 2@ swap prune (forget) ;
: cold ( -- ) fence @ dup 0= - prune 0 (forget) 0 context ! 0 current ! decimal abort ;

: context ( -- addr ) context own-wordlist ;
: current ( -- addr ) current own-wordlist ;
: latest ( -- nfa ) newest ;

: : ( "name" -- ) current @ context ! : !csp ;
: literal ( n -- ) state @ if postpone literal then ;  immediate
: dliteral ( d -- ) state @ if swap postpone literal postpone literal then ;  immediate
: constant ( n "name" -- ) (patchable) if value else constant then ;
: variable ( n "name" -- ) create , ;
: <builds ( "name" -- ) create ;
: does> ( -- ) postpone reveal postpone does> ;  immediate compile-only
: create ( "name" -- ) create smudge ;
