\ The Spectrum's screen, colour, keys, joystick, sound and clock.

16384 constant screen
22528 constant attributes
export incpng inczx0

0 constant black
1 constant blue
2 constant red
3 constant magenta
4 constant green
5 constant cyan
6 constant yellow
7 constant white

private
23693 constant attr-p
23695 constant attr-t
23624 constant bordcr

\ Sets these bits of the colours in which text is printed and the screen is cleared.
: set-colour ( bits mask -- )
  tuck and swap invert attr-p c@ and or dup attr-p c! attr-t c! ;

public
: ink ( colour -- ) 7 set-colour ;
: paper ( colour -- ) 3 lshift 56 set-colour ;
: bright ( flag -- ) 0<> 64 set-colour ;
: flash ( flag -- ) 0<> 128 set-colour ;
: border ( colour -- ) 7 and dup 254 p! dup 3 lshift swap 4 < 7 and or bordcr c! ;

code cls { -- }
        push ix
        call 0d6bh              ; CLS
        ld a,2
        call rom_chan_open
        pop ix
        ret
end-code

synonym page cls
: at-xy ( column row -- ) 22 emit emit emit ;
: attribute ( column row -- addr ) 5 lshift + attributes + ;

\ Draws the eight bytes at addr in a character cell, in the present colours.
: tile ( addr column row -- )
  attr-p c@ 2 pick 2 pick attribute c!
  dup 24 and 8 lshift swap 7 and 5 lshift or + screen +
  8 0 do over c@ over c! 256 + swap 1+ swap loop 2drop ;

\ The byte and the bit of a pixel, counted from the top left. Off the screen the mask is 0.
code pixel { x y -- mask addr }
        ld a,d
        or h
        jr nz,outside
        ld a,l
        cp 192
        jr nc,outside
        ld c,l                  ; the address is 010 y7 y6 y2 y1 y0, y5 y4 y3 x7 x6 x5 x4 x3
        rra
        rra
        rra
        xor c
        and 18h
        xor c
        and 1fh
        or 40h
        ld h,a
        ld a,c
        rla
        rla
        and 0e0h
        ld l,a
        ld a,e
        rra
        rra
        rra
        and 1fh
        or l
        ld l,a
        ld a,e
        and 7
        ld b,a
        inc b
        ld a,1
shift:  rrca
        djnz shift
        ld e,a
        ret
outside: ld hl,4000h
        ld de,0
        ret
end-code

: plot ( x y -- ) pixel tuck c@ or swap c! ;
: unplot ( x y -- ) pixel swap invert over c@ and swap c! ;
: point ( x y -- flag ) pixel c@ and 0<> ;

private
\ Bresenham's line: the distances, the directions and the error.
variable across
variable down
variable x-step
variable y-step
variable drift

public
: line ( x1 y1 x2 y2 -- )
  2 pick - dup 0< 1 or y-step ! abs down !
  2 pick - dup 0< 1 or x-step ! abs across !
  across @ down @ - drift !
  across @ down @ max 1+ 0 do
    2dup plot drift @ 2*
    dup down @ negate > if down @ negate drift +! rot x-step @ + -rot then
    across @ < if across @ drift +! y-step @ + then
  loop 2drop ;

private
: key-rows ( -- addr u ) s" ^zxcvasdfgqwert1234509876poiuy|lkjh $mnb" ;

public
\ Whether the key with this letter, digit, space or ENTER is down now.
: pressed? ( char -- flag )
  dup 13 = if drop [char] | then lower
  key-rows 0 do
    2dup i + c@ = if
      2drop i 5 u/mod 256 swap lshift invert 1- p@ swap rshift 1 and 0= unloop exit
    then
  loop 2drop false ;

\ The next key that has been typed, or 0.
: inkey ( -- char ) key? if take-key else 0 then ;

1 constant joy-right
2 constant joy-left
4 constant joy-down
8 constant joy-up
16 constant joy-fire
\ A Kempston joystick's switches. With no interface the port floats high, which gives 0.
: joystick ( -- bits ) 31 p@ dup 31 > if drop 0 then ;

: frames ( -- u ) 23672 @ ;
: pause ( frames -- ) 0 ?do frame loop ;
: ms ( u -- ) 20 u/mod swap if 1+ then pause ;

private
code beeper { cycles period -- }
        push ix
        call rom_beeper
        pop ix
        ret
end-code

public
\ The ROM's half period is 4 * period + 118 T-states.
: beep ( ms hz -- )
  20 max 10000 min tuck um* 1000 um/mod nip dup if
    1- swap 437500. rot um/mod nip 30 - beeper
  else 2drop then ;

: ay! ( byte register -- ) $fffd p! $bffd p! ;
: ay@ ( register -- byte ) $fffd p! $fffd p@ ;

create seed 1 ,
\ A number below u, from a 16-bit xorshift that starts at SEED.
: random ( u -- u )
  seed @ dup 0= - dup 7 lshift xor dup 9 rshift xor dup 8 lshift xor dup seed ! um* nip ;
