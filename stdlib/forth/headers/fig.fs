\ FIG-Forth's header: a byte of flags and length, the name, a link, and then the code.

private
64 constant immediate-bit
32 constant hidden-bit
31 constant length-mask
\ Set in the length byte and in the name's last character.
128 constant end-mark

: >flags ( header -- addr ) ;
: >link ( header -- addr ) count length-mask and + ;
