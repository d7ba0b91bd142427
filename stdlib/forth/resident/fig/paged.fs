\ On the Next, the library's native code lies in pages that are at E000h only while it runs. A word
\ that is given an address, or that moves a page, must see the program's own page there.

unpaged type -trailing count ? 2@ 2! toggle fill erase blanks cmove cmove> (compare) dump -move
unpaged accept accept- expect enclose number (number) (sgn) (find) r/w nxtrd nxtwr
unpaged p@ p! reg@ reg! mmu7@ mmu7! far basic return-to-basic

\ These are used too often to wait for a page.
unpaged * / mod /mod um* um/mod d+ minus abs min max 0> lshift rshift nip tuck emit

private
80 constant first-page
4 constant most-pages
\ What the program has at E000h, while one of the system's pages is there.
variable own-page
variable are-pages-installed

\ A is the page at E000h. The choice of register is kept, since the program may have made one.
code read-page
        ld bc,243bh
        in l,(c)
        ld a,57h
        out (c),a
        inc b
        in a,(c)
        dec b
        out (c),l
        ret
end-code

\ Puts page A there, and notes what the program had.
code page-in
        push af
        call read_page
        ld (own_page),a
        pop af
        defb 0edh,92h,57h       ; NEXTREG 57h,A
        ret
end-code

code page-out
        ld a,(own_page)
        defb 0edh,92h,57h       ; NEXTREG 57h,A
        ret
end-code

\ The data field's first cell has which page in its top three bits, and an offset in the rest.
code do-paged
        ex de,hl
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        push de
        ld de,far
        jp call_native
far:    ld e,(ix+0)
        ld a,(ix+1)
        inc ix
        inc ix
        ld d,a
        rlca
        rlca
        rlca
        and 7
        add a,first_page
        call page_in
        ld hl,page_out
        push hl
        ld a,d
        or 0e0h
        ld h,a
        ld l,e
        jp (hl)
end-code

code ~run-token ( cfa -- )
        call read_page
        ld e,a
        sub first_page
        cp most_pages
        jp nc,run_thread
        push de
        call page_out
        call run_thread
        pop de
        ld a,e
        jp page_in
end-code

\ Mode 2 with its table in the ROM goes to FFFFh, where the program's own page has the handler.
code pass-interrupt
        push af
        push bc
        push hl
        call read_page
        push af
        call page_out
        call 0ffffh
        pop af
        call page_in
        pop hl
        pop bc
        pop af
        ret
end-code

code install-page { addr u page -- }
        ld a,l
        push bc
        push de
        call page_in
        pop bc
        pop hl
        ld de,0e000h
        ldir
        ld a,18h                ; JR to FFF4h, by the first byte of the ROM
        ld (0ffffh),a
        ld a,0c3h
        ld (0fff4h),a
        ld hl,pass_interrupt
        ld (0fff5h),hl
        jp page_out
end-code

\ They are loaded where free memory begins: each is a length and its bytes, and a zero ends them.
: install-pages ( -- )
  next? 0= if s" This system needs a Next: use --machine next" type cr fail then
  are-pages-installed @ if exit then true are-pages-installed !
  first-page here begin dup cell+ swap @ dup while
    2dup 4 pick install-page + swap 1+ swap
  repeat 2drop drop ;

\ Only the part of these that has the address need be outside the pages.
: ~? ( addr -- ) @ ['] . run-token ;
: ~-move ( addr n -- ) ['] line run-token c/l move ['] update run-token ;

: ~reg! ( byte register -- )
  over 255 and first-page - most-pages u< over $50 - 8 u< and abort" the system is in that page"
  reg-select p! reg-data p! ;
