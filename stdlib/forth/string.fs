\ Forth 2012: the String word set.

: blank ( addr u -- ) bl fill ;
: -trailing ( addr u -- addr u ) begin dup while 2dup + 1- c@ bl = while 1- repeat then ;

: compare ( addr1 u1 addr2 u2 -- -1|0|1 )
  rot 2dup 2>r 2dup u> if swap then drop 0 ?do
    over i + c@ over i + c@ - dup if nip nip 0< 1 or unloop rdrop rdrop exit then drop
  loop
  2drop 2r> 2dup = if 2drop 0 else u> 1 or then ;

: search ( addr1 u1 addr2 u2 -- addr3 u3 flag )
  2>r 2dup begin dup r@ u< 0= while
    over r@ 2r@ compare 0= if 2swap 2drop rdrop rdrop true exit then
    1 /string
  repeat 2drop rdrop rdrop false ;

: unescape ( addr1 u1 addr2 -- addr2 u2 )
  dup 2swap bounds ?do
    i c@ [char] % = if [char] % over c! 1+ then i c@ over c! 1+
  loop over - ;

private
\ Each substitution is a link, the lengths of its text and name, and then those two.
variable substitutions
: lower ( char -- char ) dup 65 91 within if 32 + then ;
: same-name? ( addr1 u1 addr2 u2 -- flag )
  rot over <> if drop 2drop false exit then
  0 ?do over i + c@ lower over i + c@ lower <> if 2drop false unloop exit then loop 2drop true ;
: its-text ( substitution -- addr u ) dup 6 + swap cell+ @ ;
: its-name ( substitution -- addr u ) dup its-text + swap 4 + @ ;
: substitution ( addr u -- substitution|0 )
  2>r substitutions begin @ dup while dup its-name 2r@ same-name? until then rdrop rdrop ;
: text, ( addr u -- ) here swap dup allot move ;

\ What is left of SUBSTITUTE's buffer; its length goes negative when it overflows.
create room 0 , 0 ,
: put-text ( addr u -- )
  dup room @ > if 2drop -1 room ! else
    >r room cell+ @ r@ move room 2@ r> /string room 2!
  then ;
\ The text before the first %, and the rest.
: to-percent ( addr u -- rest u before u )
  2dup begin dup while over c@ [char] % <> while 1 /string repeat then
  2swap 2 pick - ;
\ Puts out what `%name%` stands for, and says whether that was a substitution.
: put-name ( addr u -- 0|1 )
  dup 0= if 1+ put-text 0 exit then
  2dup substitution dup if nip nip its-text put-text 1 else drop 2 + swap 1- swap put-text 0 then ;
: overlap? ( addr1 u1 addr2 u2 -- flag ) over + 3 pick u> >r -rot + u< r> and ;

public
: replaces ( text u name u -- )
  here substitutions @ , substitutions ! 2 pick , dup , 2swap text, text, ;

: substitute ( addr1 u1 addr2 u2 -- addr2 u3 n )
  2over 2over overlap? if drop nip nip 0 -78 exit then
  over >r room 2! 0 >r
  begin to-percent put-text dup while
    2dup 1 /string to-percent 2 pick if
      put-name r> + >r 1 /string 2swap 2drop
    else
      2drop 2swap put-text
    then
  repeat 2drop
  r> r> room 2@ >r over - rot r> 0< if drop -78 then ;
