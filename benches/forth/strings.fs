\ Changes the case of a text, reverses it, and counts and hashes its words. Prints 24920.
create text 200 allot
: letter ( n -- char ) dup 6 mod 0= if drop 32 else 7 * 26 mod 97 + then ;
: lower? ( char -- flag ) dup 96 > swap 123 < and ;
: upper ( addr u -- ) over + swap do i c@ lower? if i c@ 32 - i c! then loop ;
: lower ( addr u -- ) 0 do dup i + dup c@ 32 or swap c! loop drop ;
: reverse ( addr u -- )
  over + 1- begin 2dup u< while over c@ over c@ 3 pick c! over c! 1- swap 1+ swap repeat 2drop ;
: gaps ( addr u -- n ) 0 rot rot over + swap do i c@ 32 = if 1+ then loop ;
: hash ( h addr u -- h ) begin dup while >r swap 33 * over c@ + swap 1+ r> 1- repeat 2drop ;
: main
  200 0 do i letter text i + c! loop
  0 30 0 do
    text 200 upper  text 200 hash  text 200 reverse  text 200 lower  text 200 gaps +
  loop 32767 and . ;
