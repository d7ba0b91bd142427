\ v-Forth's screen and keyboard, and numbers as text.

export cr hex decimal base hld hold #s # -trailing bl

variable out
create device 2 ,
variable span

private
code bell { -- }
        push ix
        ld de,60                ; cycles
        ld hl,400               ; period
        call rom_beeper
        pop ix
        ret
end-code

\ What SYMBOL SHIFT gives with the keys that have these characters under them.
: shifted-keys ( -- addr u ) s\" \xe2~\xc3|\xcd\\\xcc{\xcb}\xc6[\xc5]\xac\x7f\xc7 \xc8 " ;

public
code select { stream -- }
        ld a,l
        push ix
        call rom_chan_open
        pop ix
        ret
end-code

: video ( -- ) 2 device ! 2 select ;
export cls
: emitc ( byte -- ) emit ;

\ Gives 0 where there is nothing to print.
: (?emit) ( char -- char )
  127 and dup bl u< if
    dup 7 = if bell then dup 9 = if drop 6 then dup 10 = if drop 13 then
    dup 6 = over 8 = or over 13 = or and
  then ;

: emit ( char -- ) (?emit) dup if emitc 1 out +! else drop then ;
: type ( addr n -- ) begin dup 0> while over c@ emit 1 /string repeat 2drop ;
: space ( -- ) bl emit ;
: spaces ( n -- ) begin dup 0> while space 1- repeat drop ;
: invv ( -- ) 20 emitc 1 emitc ;
: truv ( -- ) 20 emitc 0 emitc ;

\ Code 14 asks for extended mode, which these keys need not have.
: key ( -- char )
  begin key dup 14 = while drop repeat
  shifted-keys bounds do dup i c@ = if drop i 1+ c@ leave then 2 +loop ;

: inkey ( -- char | 0 ) key? if take-key else 0 then ;
: ?terminal ( -- flag ) $7ffe p@ $fefe p@ or invert 1 and ;

: accept ( addr n -- n ) over >r accept dup span ! 0 over r> + c! ;
: expect ( addr n -- ) accept drop ;
: accept- ( addr n -- n )
  over >r bounds begin 2dup <> while key dup 13 <> while over c! 1+ repeat drop then nip r> - ;

: pad ( -- addr ) dp @ 68 + ;
: <# ( -- ) pad hld ! ;
: #> ( d -- addr u ) 2drop hld @ pad over - ;
: sign ( n d -- d ) rot sign ;
: d.r ( d width -- ) >r tuck dabs <# #s sign #> r> over - spaces type ;
: d. ( d -- ) 0 d.r space ;
: .r ( n width -- ) >r s>d r> d.r ;
: . ( n -- ) s>d d. ;
: u. ( u -- ) 0 d. ;
: ? ( addr -- ) @ . ;

: digit ( char base -- u 1 | 0 ) swap digit-value tuck u> if 1 else drop 0 then ;

: (sgn) ( addr -- addr negative )
  dup 1+ c@ dup [char] - = swap [char] + = over or if swap 1+ swap 1 dpl +! then 1 and ;

: (number) ( d addr -- d addr )
  1+ dup >r -1 >number drop dup r> - dpl @ 1+ if dpl +! else drop then ;

: number ( counted -- d )
  0 0 rot dup count + >r (sgn) >r -1 dpl ! (number)
  begin dup c@ [char] . = over 1 rpick <> and while 0 dpl ! (number) repeat
  r> swap r> <> 0 ?error if dnegate then ;
