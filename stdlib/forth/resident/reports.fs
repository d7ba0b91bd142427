\ Errors in words, for the vocabularies that do not number them.

private
\ Each is the exception's low byte and a counted string. A zero ends them.
: meanings ( -- addr )
  s\" \xfd\x0estack overflow\xfc\x0fstack underflow\xf8\x0fdictionary full\xf3\x0eundefined word\xf2\x18only within a definition\xf1\x09protected\xf0\x08bad name\xea\x0dbad structure\x00"
  drop ;

: .meaning ( n -- )
  dup -2 = if drop abort-text 2@ type exit then
  meanings begin count dup while
    256 - 2 pick = if nip count type exit then count +
  repeat 2drop ." exception " . ;

: report ( n addr u -- ) type ."  ? " .meaning ;
