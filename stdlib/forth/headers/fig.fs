\ FIG-Forth's header: a byte of flags and length, the name, a link, and then the code.

private
64 constant immediate-bit
32 constant hidden-bit
31 constant length-mask
\ Set in the length byte and in the name's last character.
128 constant end-mark

: >flags ( header -- addr ) ;
: >link ( header -- addr ) count length-mask and + ;

\ A vocabulary's data field is the cell of <BUILDS; a header named by a space, whose link is the
\ vocabulary's newest header; the vocabulary before it; and its parent.
$a081 constant blank-header
create forth-field 0 , $a081 , 0 , 0 , 0 ,  field-of forth
: latest ( -- addr ) forth-field 4 + ;

\ The token that is being executed, and the header that CREATE has made if it may be machine code.
variable running
variable created
