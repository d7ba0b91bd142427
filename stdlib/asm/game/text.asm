; Text drawn straight on the canvas, in any font. After the last column comes the next row, and after
; the last row the first. The routines change only AF unless they say otherwise.

        include <rom.asm>
        include <game/canvas.asm>

TEXT_CODE_COLOUR equ 16         ; in a string, before an attribute
TEXT_CODE_AT    equ 22          ; in a string, before a row and a column

        section text_state, library
; The address of the font: 8 bytes for each character from the space up. At first it is the ROM's.
text_font:
        defw ROM_FONT
; The attribute of what is drawn.
text_colour:
        defb 38h
; The bits of a cell's attribute that stay as they are: FFh for no colouring, 38h to keep the paper.
text_keep:
        defb 0
text_place:
        defw 0                  ; the next cell, as an offset into the canvas

; Moves to row B (0-23), column C (0-31).
        section text_at, library
text_at:
        push de
        call canvas_cell
        ld a,d
        and 18h
        ld d,a
        ld (text_place),de
        pop de
        ret

; Draws the character in A. 13 starts a new row, and other codes under 32 do nothing.
        section text_char, library
text_char:
        sub ' '
        jr c,.text_char_control
        push de
        push hl
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ld de,(text_font)
        add hl,de
        ld de,(text_place)
        ld a,(canvas_page)
        or d
        ld d,a
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        ld a,(hl)
        ld (de),a
        ld a,d
        rrca
        rrca
        rrca
        xor d
        and 3
        xor d
        xor 4                   ; D was on line 7
        or 18h
        ld d,a
        ld hl,(text_colour)     ; and text_keep
        ld a,(de)
        xor l
        and h
        xor l
        ld (de),a
        pop hl
        ld a,e
        pop de
.text_char_step:
        inc a
        ld (text_place),a
        ret nz
        ld a,(text_place+1)
        add a,8
        cp 18h
        jr c,.text_char_third
        xor a
.text_char_third:
        ld (text_place+1),a
        ret
.text_char_control:
        cp (13-' ') & 0FFh
        ret nz
        ld a,(text_place)
        or 31
        jr .text_char_step

; Draws the text at HL up to a zero byte, and leaves HL after that. The bytes that follow a
; TEXT_CODE_ may be zero.
        section text_string, library
text_string:
        ld a,(hl)
        inc hl
        or a
        ret z
        cp TEXT_CODE_AT
        jr z,.text_string_at
        cp TEXT_CODE_COLOUR
        jr z,.text_string_colour
        call text_char
        jp text_string
.text_string_at:
        push bc
        ld b,(hl)
        inc hl
        ld c,(hl)
        inc hl
        call text_at
        pop bc
        jr text_string
.text_string_colour:
        ld a,(hl)
        inc hl
        ld (text_colour),a
        jr text_string

; Draws HL as 0 to 65535.
        section text_decimal, library
text_decimal:
        ld a,1
; The same, with zeros in front to make at least A digits (1-5).
text_digits:
        push bc
        push de
        push hl
        ld b,a
        ld c,5                  ; the places that are left
        ld de,-10000
        call .text_digits_digit
        ld de,-1000
        call .text_digits_digit
        ld de,-100
        call .text_digits_digit
        ld e,-10
        call .text_digits_digit
        ld a,l
        call .text_digits_draw
        pop hl
        pop de
        pop bc
        ret
.text_digits_digit:
        ld a,-1
.text_digits_subtract:
        inc a
        add hl,de
        jr c,.text_digits_subtract
        sbc hl,de
        dec c
        or a
        jr nz,.text_digits_draw
        ld a,c
        cp b
        ret nc
        xor a
.text_digits_draw:
        ld b,c                  ; no later zero is a leading one
        add a,'0'
        jp text_char

; Draws HL as -32768 to 32767.
        section text_signed, library
text_signed:
        bit 7,h
        jp z,text_decimal
        ld a,'-'
        call text_char
        push hl
        xor a
        sub l
        ld l,a
        sbc a,a
        sub h
        ld h,a
        call text_decimal
        pop hl
        ret

; Draws HL as four hex digits.
        section text_hex16, library
text_hex16:
        ld a,h
        call text_hex8
        ld a,l
        jp text_hex8

; Draws A as two hex digits, which for BCD are decimal ones.
        section text_hex8, library
text_hex8:
        push af
        rrca
        rrca
        rrca
        rrca
        call .text_hex8_nibble
        pop af
.text_hex8_nibble:
        and 0Fh
        add a,'0'
        cp '9'+1
        jp c,text_char
        add a,'A'-'9'-1
        jp text_char
