\ The Next's registers, its paging, and the file that holds the blocks.

$243b constant reg-select
$253b constant reg-data
\ As the manual spells it.
synonym reg-selet reg-select

private
code next? { -- flag }
        ld a,1
        defb 0edh,24h           ; MIRROR A, which a Z80 passes over
        rla
        sbc hl,hl
        ret
end-code

: ?next ( -- ) next? 0= abort" this needs a Next: use --machine next" ;

public
: reg@ ( register -- byte ) ?next reg-select p! reg-data p@ ;
: reg! ( byte register -- ) ?next reg-select p! reg-data p! ;
: mmu7@ ( -- page ) $57 reg@ ;
: mmu7! ( page -- ) $57 reg! ;

\ A heap pointer is one of pages 64 to 71 in its top three bits, and an offset in the rest.
: >far ( pointer -- addr page ) dup $e000 or swap 13 rshift 64 + ;
: <far ( addr page -- pointer ) 13 lshift swap $1fff and or ;
: far ( pointer -- addr ) >far mmu7! ;

512 constant b/buf
create strm 4 ,
: nxtdrv ( -- n ) strm @ 8 lshift ;

private
variable file
\ The record that the next transfer starts at.
variable record

\ Each of these esxDOS calls gives -1 if it fails.
code open-file { name -- handle }
        push ix
        push hl
        pop ix
        ld a,'*'                ; the default drive
        ld b,3                  ; to read and write, if it exists
        rst 8
        defb 9ah                ; F_OPEN
        pop ix
        sbc hl,hl
        ret c
        ld l,a
        ret
end-code

code close-file { -- }
        ld a,(file)
        push ix
        rst 8
        defb 9bh                ; F_CLOSE
        pop ix
        ret
end-code

\ It stops at the end of the file.
code seek-file { low high -- low high }
        ld b,h
        ld c,l
        ld a,(file)
        push ix
        ld ix,0                 ; from the start
        ld l,0
        rst 8
        defb 9fh                ; F_SEEK
        pop ix
        ld h,b
        ld l,c
        ret nc
        ld hl,-1
        ret
end-code

code read-file { addr u -- u }
        ld b,h
        ld c,l
        push ix
        push de
        pop ix
        ld a,(file)
        rst 8
        defb 9dh                ; F_READ
        pop ix
        sbc hl,hl
        ret c
        add hl,bc
        ret
end-code

code write-file { addr u -- u }
        ld b,h
        ld c,l
        push ix
        push de
        pop ix
        ld a,(file)
        rst 8
        defb 9eh                ; F_WRITE
        pop ix
        sbc hl,hl
        ret c
        add hl,bc
        ret
end-code

: open-blocks ( -- flag )
  next? if s\" !Blocks.bin\x00" drop open-file dup file ! 0< 0= else false then ;
: has-blocks? ( -- flag ) open-blocks dup if close-file then ;
: ?open-blocks ( -- ) open-blocks 0= abort" #25 Cannot open stream. Name a file with --blocks" ;
: ?transfer ( failed n -- ) over if close-file then ?error ;

\ How far short of the record the file ends.
: seek-record ( -- d ) record @ b/buf um* 2dup seek-file dup 0< 45 ?transfer d- ;
: blanks-text ( -- addr u ) s"                                 " ;
: lengthen ( d -- )
  begin 2dup or while
    blanks-text 2over if drop else 2dup u> if nip else drop then then
    write-file dup 1 < 47 ?transfer 0 d-
  repeat 2drop ;

public
: nxtstp ( record -- ) record ! ?open-blocks seek-record 2drop close-file ;

\ Past the end of the file, records are blank.
: nxtrd ( addr record -- )
  record ! ?open-blocks dup b/buf blank
  seek-record or if drop else b/buf read-file 0< 46 ?transfer then close-file ;

: nxtwr ( addr record -- )
  record ! ?open-blocks seek-record lengthen b/buf write-file b/buf <> 47 ?transfer close-file ;
