; Tiles, and text in a bold version of the ROM's font. B is always the row and C the column.

glyph:          defs 8

; Draws the eight bytes at DE in attribute A. Keeps A and BC, and leaves DE after them.
draw_tile:
        push af
        call cell_address
        rept 8
        ld a,(de)
        ld (hl),a
        inc de
        inc h
        endm
        call attribute_address
        pop af
        ld (hl),a
        ret

; Copies character A to `glyph`, with every stroke a pixel wider.
embolden:
        push bc
        push de
        ld h,a
        ld e,8
        call multiply_8
        ld de,ROM_FONT-8*' '
        add hl,de
        ld de,glyph
        ld b,8
.line:  ld a,(hl)
        rrca
        or (hl)
        ld (de),a
        inc hl
        inc de
        djnz .line
        pop de
        pop bc
        ret

; Draws character A in attribute E, and moves C on.
draw_character:
        call embolden
        push de
        ld a,e
        ld de,glyph
        call draw_tile
        pop de
        inc c
        ret

; Draws the text at HL, up to a zero, in attribute A.
draw_text:
        ld e,a
.next:  ld a,(hl)
        or a
        ret z
        push hl
        call draw_character
        pop hl
        inc hl
        jr .next

; Draws the text at HL at twice the size, yellow above and red below.
draw_large_text:
        ld a,(hl)
        or a
        ret z
        push hl
        call embolden
        ld de,glyph
        ld a,COLOUR_BRIGHT+COLOUR_YELLOW
        call draw_large_half
        inc b
        ld a,COLOUR_BRIGHT+COLOUR_RED
        call draw_large_half
        dec b
        inc c
        inc c
        pop hl
        inc hl
        jr draw_large_text

; Stretches the four bytes at DE over two cells of attribute A, and leaves DE after them.
draw_large_half:
        push bc
        push af
        call attribute_address
        pop af
        ld (hl),a
        inc l
        ld (hl),a
        call cell_address
        ld b,4
.line:  ld a,(de)
        inc de
        push de
        ex de,hl
        call double_bits
        ex de,hl
        rept 2
        ld (hl),d
        inc l
        ld (hl),e
        dec l
        inc h
        endm
        pop de
        djnz .line
        pop bc
        ret

; HL = A with every bit twice. Changes C.
double_bits:
        ld c,8
.bit:   rlca
        adc hl,hl
        rrca
        rlca
        adc hl,hl
        dec c
        jr nz,.bit
        ret

        testcase "double_bits"
        ld a,10010110b
        call double_bits
        expect hl = 1100001100111100b
        endtest
