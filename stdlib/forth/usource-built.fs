\ What a built µSource program needs to make its dictionary as it runs: see src/forth/standalone.
\ A name is the address of its length byte, and a token that of the code after a header.

private
variable first-header

\ A plain Spectrum has neither "V Out of Stack" nor "S Bad Forth Word".
code no-room { -- }
        rst 8
        defb 3                  ; 4 Out of memory
end-code
code no-word { -- }
        rst 8
        defb 0bh                ; C Nonsense in BASIC
end-code

\ The free memory, less what the ROM needs at each end to run a statement and an interrupt.
: basic-end ( -- addr ) 23653 @ 128 + ;
code machine-stack { -- addr }
        ld hl,-128
        add hl,sp
        ret
end-code

: lower ( u1 u2 -- u ) 2dup u> if swap then drop ;
: higher ( u1 u2 -- u ) 2dup u< if swap then drop ;

\ Halfway through free memory, and then up by the bias if there is room for that.
: usual-origin ( bias -- addr )
  machine-stack basic-end higher basic-end - tuck 2 rshift lower swap 1 rshift + basic-end + ;

\ A gap is two cells: where some memory that has no code in it starts and ends.
: free-part ( gap -- low high ) dup @ basic-end higher swap 2 + @ machine-stack lower over higher ;
: free-size ( gap -- u ) free-part swap - ;
: is-far-below ( addr1 addr2 -- flag ) 1 rshift swap 1 rshift - 1023 > ;

\ Moves an origin that is within 2K of code to the middle of the largest gap. A 0 ends the gaps.
: among-gaps ( origin gaps -- origin limit )
  dup >r
  begin dup @ while
    2dup free-part 2 pick swap is-far-below >r swap is-far-below r> and if rdrop 2 + @ exit then
    dup free-size r@ free-size u> if rdrop dup >r then
    4 +
  repeat 2drop r@ @ basic-end higher r@ free-size 1 rshift + r> 2 + @ ;

\ Keeps IX, unless BASIC's workspace has come up to the stack.
code close-built
        ld (saved_stack),ix
        ld hl,(23653)           ; STKEND
        ld de,(saved_stack)
        or a
        sbc hl,de
        ld bc,1
        ret c
        jp no_room
end-code

\ The stack starts below the 32 bytes in which a run has `H` and the like.
: with-stack ( origin limit -- empty origin limit ) over 32 - -rot ;

\ ( empty origin limit -- ) Starts an empty stack and dictionary.
code begin-at
        ld l,(ix+0)
        ld h,(ix+1)
        ld (dp_limit),hl
        ld l,(ix+2)
        ld h,(ix+3)
        ld (dp),hl
        ld (first_header),hl
        ld l,(ix+4)
        ld h,(ix+5)
        ld (empty_stack),hl
        push hl
        pop ix
        ld hl,0
        ld (latest),hl
        jp close_built
end-code

\ The compiler gives this steps that end in `begin-at`.
: begin-afresh ( -- ) ;

\ Only RUN and CLEAR start Forth afresh: they remove the variable. USR gets 0 from it.
code note-start
        ld bc,0
        bit 1,(iy+37h)          ; FLAGX: the variable being assigned does not exist
        ret z
        ld (saved_stack),bc
        ret
end-code

\ The call that follows has its return address where this one's is, so ABORT goes there.
code open-built
        call note_start
        ld hl,(saved_stack)
        ld a,h
        or l
        jr nz,resume
        ld l,2
        ld (stream),hl
        ld ix,-40
        add ix,sp
        ld (empty_stack),ix
        call begin_afresh
resume: call reopen_stream
        ld ix,(saved_stack)
        ld (exit_sp),sp
        jp close_built
end-code

code open-files
        ld hl,0
        ld (saved_stack),hl
        jp open_built
end-code

\ The machine stack is a limit only to a dictionary that lies below it.
: check-room ( -- )
  dp @ first-header @ dp-limit @
  machine-stack first-header @ u> if machine-stack lower then within 0= if no-room then ;

code close-dictionary
        call check_room
        jp close_built
end-code

: reserve ( u -- addr ) dp @ swap dp +! check-room ;
: lay-byte ( byte -- ) 1 reserve c! ;
: lay-cell ( x -- ) 2 reserve ! ;
: lay-bytes ( addr u -- ) dup reserve swap cmove ;
: lay-header ( name -- ) dp @ latest @ lay-cell latest ! dup c@ 1+ lay-bytes ;

code pushing { -- addr u }
        ld de,start
        ld hl,after-start
        ret
start:  dec ix
        dec ix
        ld (ix+0),l
        ld (ix+1),h
        ret
after:
end-code

\ The opcode loads HL with the address of the cell, or from it.
: lay-data ( x opcode name -- ) lay-header lay-byte dp @ 13 + lay-cell pushing lay-bytes lay-cell ;
: lay-variable ( name -- ) 0 $21 rot lay-data ;
: lay-constant ( x name -- ) $2a swap lay-data ;
: note-variable ( cell -- ) dp @ 2 - swap ! ;

\ A definition's cell has the token of the word that is running, after which lie those it captured.
: note-token ( cell -- ) dp @ swap ! ;
: lay-cell-setter ( cell -- ) dup note-token $21 lay-byte dup @ lay-cell $22 lay-byte lay-cell ;
: lay-jump ( code -- ) $c3 lay-byte lay-cell ;

code find-header { name -- header }
        ex de,hl
        ld hl,(latest)
header: ld a,h
        or l
        ret z
        push hl
        push de
        inc hl
        ld a,(de)
        ld b,a
        inc hl
        cp (hl)
        jr nz,differ
letter: inc hl
        inc de
        ld a,(de)
        cp (hl)
        jr nz,differ
        djnz letter
differ: pop de
        pop hl
        ret z
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        jr header
end-code

: need-header ( name -- header ) find-header dup 0= if no-word then ;
: check-defined ( name -- ) need-header drop ;
: need-token ( name -- token ) need-header 2 + count + ;
: find-token ( name -- token | 0 ) find-header dup if 2 + count + then ;
: forget-word ( name -- ) need-header dup dp ! @ latest ! ;
: empty-dictionary ( -- ) first-header @ dp ! 0 latest ! ;

\ ( token -- ) Calls it with a return address beneath its own that ends the program.
code guarded
        ld l,(ix+0)
        ld h,(ix+1)
        inc ix
        inc ix
        ld de,no_word
        push de
        call go
        pop de
        ret
go:     jp (hl)
end-code

\ The return stack outside a definition.
variable outer-depth
create outer-cells 128 allot
: outer-clear ( -- ) 0 outer-depth ! ;
: outer-cell ( index limit -- addr ) over u> 0= if no-room then 2* outer-cells + ;
: outer-push ( x -- ) outer-depth @ 64 outer-cell ! 1 outer-depth +! ;
: outer-copy ( n -- x ) outer-depth @ swap - outer-depth @ outer-cell @ ;
: outer-pop ( -- x ) 1 outer-copy -1 outer-depth +! ;
