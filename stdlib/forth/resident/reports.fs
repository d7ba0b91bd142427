\ Errors in words, for the vocabularies that do not number them.

private
: meaning ( n -- addr u )
  dup -2 = if drop abort-text 2@ exit then
  dup -3 = if drop s" stack overflow" exit then
  dup -4 = if drop s" stack underflow" exit then
  dup -8 = if drop s" dictionary full" exit then
  dup -13 = if drop s" undefined word" exit then
  dup -14 = if drop s" only within a definition" exit then
  dup -15 = if drop s" protected" exit then
  dup -16 = if drop s" bad name" exit then
  dup -22 = if drop s" bad structure" exit then
  ." exception " base @ decimal swap . base ! 0 0 ;

: report ( n addr u -- ) type ."  ? " meaning type ;
\ What an error leaves on the stack.
: clues ( -- ) ;
