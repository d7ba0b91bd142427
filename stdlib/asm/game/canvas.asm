; The screen that sprites, tiles and text are drawn on. Each routine changes only AF and DE.

; The high byte of its address: 40h, C0h for the 128K's shadow screen, or that of a 6912-byte buffer
; at any multiple of 2000h.
        section canvas_page, library
canvas_page:
        defb 40h

; DE = the canvas's byte at line B (0-191), column C (0-31).
        section canvas_address, library
canvas_address:
        ld a,b                  ; a line is third, row, line: ttrrrlll
        and 38h
        rlca
        rlca
        or c
        ld e,a
        ld a,b
        rrca
        rrca
        rrca
        xor b
        and 18h
        xor b
        and 1Fh
        ld d,a
        ld a,(canvas_page)
        or d
        ld d,a
        ret

; DE = the top byte of the canvas's cell at row B (0-23), column C (0-31).
        section canvas_cell, library
canvas_cell:
        ld a,b
        and 7
        rrca
        rrca
        rrca
        or c
        ld e,a
        ld a,(canvas_page)
        xor b
        and 0E7h
        xor b
        ld d,a
        ret

; Once INC D has taken DE past the last line of a cell, moves it to the top of the cell below.
        section canvas_next_row, library
canvas_next_row:
        ld a,e
        add a,32
        ld e,a
        ret c                   ; into the next third, where D now points
        ld a,d
        sub 8
        ld d,a
        ret
