; Printing through the ROM, on the current channel. IY must be 5C3Ah. Each routine keeps BC, DE
; and HL unless it says otherwise, and changes AF, BC' and DE'.

        include <rom.asm>

; Makes the upper screen the current channel, as it is when a program starts.
        section print_open, library
print_open:
        push bc
        push de
        push hl
        ld a,2
        call ROM_CHAN_OPEN
        pop hl
        pop de
        pop bc
        ret

; Prints the character in A.
        section print_char, library
print_char:
        jp ROM_PRINT_A

        section print_newline, library
print_newline:
        ld a,13
        jp ROM_PRINT_A

; Moves the print position to row B (0-21), column C (0-31).
        section print_at, library
print_at:
        ld a,22
        rst ROM_PRINT_A
        ld a,b
        rst ROM_PRINT_A
        ld a,c
        jp ROM_PRINT_A

; Prints the text at HL up to a zero byte, and leaves HL after that.
        section print_string, library
print_string:
        ld a,(hl)
        inc hl
        or a
        ret z
        rst ROM_PRINT_A
        jr print_string

; Prints HL as 0 to 65535.
        section print_decimal, library
print_decimal:
        push bc
        push hl
        xor a
        ld b,16
.tenth: add hl,hl
        rla
        cp 10
        jr c,.under_ten
        sub 10
        inc l
.under_ten:
        djnz .tenth
        ld c,a                  ; the last digit waits while the others are printed
        ld a,h
        or l
        call nz,print_decimal
        ld a,c
        add a,'0'
        pop hl
        pop bc
        jp ROM_PRINT_A

; Prints HL as -32768 to 32767.
        section print_signed, library
print_signed:
        bit 7,h
        jp z,print_decimal
        ld a,'-'
        rst ROM_PRINT_A
        push hl
        xor a
        sub l
        ld l,a
        sbc a,a
        sub h
        ld h,a
        call print_decimal
        pop hl
        ret

; Prints HL as four hex digits.
        section print_hex16, library
print_hex16:
        ld a,h
        call print_hex8
        ld a,l
        jp print_hex8

; Prints A as two hex digits.
        section print_hex8, library
print_hex8:
        push af
        rrca
        rrca
        rrca
        rrca
        call .nibble
        pop af
.nibble:
        and 0Fh
        add a,'0'
        cp '9'+1
        jp c,ROM_PRINT_A
        add a,'A'-'9'-1
        jp ROM_PRINT_A
