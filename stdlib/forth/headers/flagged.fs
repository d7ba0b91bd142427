\ Firth's header: a link, a byte of flags and length, the name, and then the code.

private
128 constant immediate-bit
64 constant hidden-bit
63 constant length-mask
\ Set in the length byte and in the name's last character.
0 constant end-mark

: >flags ( header -- addr ) cell+ ;
: >link ( header -- addr ) ;
