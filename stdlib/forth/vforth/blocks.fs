\ v-Forth's blocks: 16 lines of 32 characters, numbered from 1.

private
\ The constants that a program may change through >BODY.
create c/l-field 32 ,  field-of c/l
create l/scr-field 16 ,  field-of l/scr
create #buff-field 3 ,  field-of #buff
create #sec-field 16383 ,  field-of #sec

public
: c/l ( -- n ) c/l-field @ ;
: l/scr ( -- n ) l/scr-field @ ;
: #buff ( -- n ) #buff-field @ ;
: #sec ( -- n ) #sec-field @ ;
1 constant b/scr
variable offset
variable scr

private
\ A buffer is a block's number, with the top bit set once it has changed; its text; and two zeros.
516 constant buffer-size
$8000 constant changed
create buffers 1548 allot
create pointers 8 allot
\ The block that `-->` has asked for.
variable next-block

\ A pointer is given its first value when it is first used.
: pointer ( first-value offset -- addr ) pointers + dup @ if nip else tuck ! then ;

public
: first ( -- addr ) buffers 0 pointer ;
: limit ( -- addr ) buffers 3 buffer-size * + 2 pointer ;
: use ( -- addr ) first @ 4 pointer ;
: prev ( -- addr ) first @ 6 pointer ;

: +buf ( buffer -- buffer flag )
  buffer-size + dup limit @ u< 0= if drop first @ then dup prev @ <> 1 and ;

private
: ?block ( n -- n ) dup 1- #sec u< 0= 6 ?error ;

public
: r/w ( addr n reading -- ) >r ?block 1- r> if nxtrd else nxtwr then ;

private
: save-buffer ( buffer -- )
  dup @ 0< if dup cell+ over @ changed xor 0 r/w dup @ changed xor swap ! else drop then ;

: holding ( n -- buffer | 0 )
  limit @ first @ do
    dup i @ changed invert and = if drop i unloop exit then
  buffer-size +loop drop 0 ;

\ Never the one last used, so that two blocks can be in hand at once.
: spare-buffer ( -- buffer )
  use @ dup prev @ = if +buf drop then dup +buf drop use ! dup save-buffer 0 over ! ;

: assign ( n buffer -- addr ) dup prev ! tuck ! cell+ ;
: recall ( n buffer -- addr ) nip dup prev ! cell+ ;

public
: buffer ( n -- addr ) ?block dup holding dup if recall else drop spare-buffer assign then ;

: block ( n -- addr )
  offset @ + ?block dup holding dup if recall exit then
  drop spare-buffer 2dup cell+ swap 1 r/w assign ;

: update ( -- ) prev @ dup @ dup if changed or then swap ! ;
: flush ( -- ) limit @ first @ do i save-buffer 0 i ! buffer-size +loop ;
: empty-buffers ( -- ) first @ limit @ over - erase ;

: (line) ( line n -- addr u ) >r c/l m* b/buf fm/mod r> + block + c/l ;

private
\ The original's editor marks an erased line with a null.
: trimmed ( addr u -- addr u ) begin dup while 2dup + 1- c@ bl > 0= while 1- repeat then ;

public
: .line ( line n -- ) (line) trimmed type ;

: list ( n -- )
  decimal dup block drop cr dup scr ! s" Scr# " type .
  l/scr 0 do cr i 3 .r space i scr @ .line loop cr ;

: index ( first last -- ) 1+ swap do cr i 3 .r space 0 i .line ?terminal if leave then loop ;

private
: up-to-null ( addr -- addr u ) b/buf 0 do dup i + c@ 0= if i unloop exit then loop b/buf ;

public
: load- ( n -- )
  begin 0 next-block ! dup block up-to-null rot evaluate-block next-block @ dup 0= until
  next-block ! ;

private
\ On the original's disk these hold the editor, CASE and the debugger, which are built in here.
: title ( n -- addr u | 0 0 )
  case
    10 of s" .( Line editor. )" endof
    17 of s" .( Case-of structure. )" endof
    20 of s" .( Debugger. )" endof
    0 0 rot
  endcase ;

: built-in? ( n -- flag )
  dup title dup 0<> has-blocks? and if rot block over compare 0= else nip nip 0<> then ;

public
: load ( n -- )
  dup 0< abort" #5 Invalid stream. Use INCLUDE to read a text file"
  dup built-in? if drop else load- then ;

: --> ( -- ) ?loading blk @ 1+ next-block ! skip-rest ;  immediate
: autoexec ( -- ) true starting ! 1 load 0 starting ! quit ;

\ A text in the file, on line n counted from block 4, comes before the built-in one.
: message ( n -- )
  warning @ 0= if described type space exit then
  dup 0= if drop exit then
  has-blocks? if dup 4 offset @ - (line) trimmed else 0 0 then
  dup 0= if 2drop dup error-text then
  dup if rot drop else 2drop described then type space ;

: bye ( -- ) flush bye ;
