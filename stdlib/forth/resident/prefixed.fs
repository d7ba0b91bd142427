\ Numbers as Forth 2012 spells them: 12, -12, #12, $c, %1100, 'a', and 12. for a double.

private
: prefix-base ( addr u -- addr u base )
  over c@ 35 - dup 3 u< if >r 1 /string s\" \x0a\x10\x02" drop r> + c@ else drop base @ then ;

: signed-digits ( addr u -- d rest u flag )
  over c@ [char] - = dup >r if 1 /string then
  dup >r 0 0 2swap >number dup r> < r> swap >r if 2swap dnegate 2swap then r> ;

: read-number ( addr u -- d 2 | n 1 | 0 )
  dup 3 = if over c@ 39 = 2 pick 2 + c@ 39 = and if drop 1+ c@ 1 exit then then
  base @ >r prefix-base base ! dup if signed-digits else 0 0 false then r> base !
  if
    dup 1 = if over c@ [char] . = if 2drop 2 exit then then
    dup 0= if 2drop dup 0= if 1+ exit then 1+ 0= over 0< and if 1 exit then drop 0 exit then
  then 2drop 2drop 0 ;
