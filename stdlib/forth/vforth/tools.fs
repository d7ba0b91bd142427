\ v-Forth's line editor and its debugging words.

: line ( n -- addr ) dup l/scr u< 0= 3 ?error scr @ (line) drop ;
: -move ( addr n -- ) line c/l move update ;
: text ( char "text" -- ) word count c/l min >r pad 1+ dup c/l blank r@ move r> pad c! ;
: .pad ( -- ) pad 1+ c/l -trailing type ;

: h ( n -- ) line pad 1+ c/l move c/l pad c! ;
: e ( n -- ) line dup c/l blank 0 swap c! update ;
: re ( n -- ) pad 1+ swap -move ;
: p ( n "text" -- ) [char] ~ text re ;

private
: bytes-below ( n -- u ) l/scr 1- swap - c/l * ;

public
: d ( n -- ) dup h dup line dup c/l + swap rot bytes-below move l/scr 1- e ;
: s ( n -- ) dup line dup c/l + 2 pick bytes-below move e ;
: ins ( n -- ) dup s re ;

: l ( -- ) scr @ list ;
: n ( -- ) scr @ 1+ list ;
: b ( -- ) scr @ 1- list ;
: bcopy ( from to -- ) dup scr ! swap block swap block b/buf move update ;
: save ( -- ) update flush ;

export unused depth
: room ( -- ) unused u. s" bytes free." type cr ;

private
\ The start and end of the last word before an offset.
: word-before ( offset addr -- start end )
  tuck swap b/buf min trimmed +
  tuck begin 2dup <> while dup 1- c@ bl > while 1- repeat then nip swap ;

public
: where ( offset n -- )
  dup scr ! s" Screen# " type decimal dup . cr
  block dup >r word-before over r@ - c/l / dup 3 .r space c/l * r> + >r
  over r@ tuck - type r@ c/l + 2dup u> if swap then drop tuck over - invv type truv
  r> c/l + over - trimmed type ;

: .s ( -- ) depth 0> if depth begin dup while dup pick u. 1- repeat drop else 1 message then ;

private
: .hex ( u digits -- ) base @ >r hex 0 swap <# 0 do # loop #> type space r> base ! ;
: .printable ( byte -- ) 127 and dup bl < over 127 = or if drop [char] . then emit ;

public
: dump ( addr -- )
  128 bounds do
    cr i 4 .hex i 8 bounds 2dup do i c@ 2 .hex loop do i c@ .printable loop
    ?terminal if leave then
  8 +loop cr ;

: see ( "name" -- )
  ' cr s" Nfa: " type dup <name dup 4 .hex c@ 2 .hex
  cr s" Lfa: " type dup >body lfa dup 4 .hex @ dup if id. else drop then
  cr s" Cfa: " type dup 4 .hex cr (see) ;

: x ( -- ) cls s" v-Forth 1.5 vocabulary, usrc" type cr ;
: warm ( -- ) empty-buffers abort ;
