\ Typing at the resident system on a Spectrum.

private
: cursor ( -- ) 24 23689 c@ - 23 min 32 * 33 23688 c@ - + 767 min attributes + 128 toggle ;

\ SYMBOL SHIFT gives the characters under the keys, with no need for extended mode.
: under-key ( code -- char )
  s\" \xe2~\xc3|\xcd\\\xcc{\xcb}\xc6[\xc5]\xac\x7f" bounds do
    dup i c@ = if drop i 1+ c@ leave then
  2 +loop ;

\ Each key also puts off the ROM's "scroll?". Code 6 is CAPS LOCK.
: ~line-key ( -- char )
  -1 23692 c! cursor machine-key cursor dup 6 = if 23658 8 toggle then
  under-key dup 127 > if drop 0 then ;
