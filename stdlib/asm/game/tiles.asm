; Tiles of 8x8 or 16x16 pixels, whose bytes go row by row. In the `_colour` forms each tile's
; attributes, 1 or 4, follow its pixels. Rows and columns count cells, and all that is drawn must be on
; the canvas. The routines change only AF.
;
; Each `_draw` draws tile A at DE, moves E past it, and changes BC and HL. The byte before it is the
; tile's height in cells.

        include <game/canvas.asm>

; The address of tile 0.
        section tile_set, library
tile_set:
        defw 0

; Draws tile A of 8 bytes at row B, column C.
        section tile_8, library
tile_8:
        push bc
        push de
        push hl
        ld l,a
        call canvas_cell
        ld a,l
        call tile_8_draw
        pop hl
        pop de
        pop bc
        ret
        defb 1
tile_8_draw:
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ld bc,(tile_set)
        add hl,bc
        ld b,d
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
        ld d,b
        inc e
        ret

; Draws tile A of 9 bytes at row B, column C.
        section tile_8_colour, library
tile_8_colour:
        push bc
        push de
        push hl
        ld l,a
        call canvas_cell
        ld a,l
        call tile_8_colour_draw
        pop hl
        pop de
        pop bc
        ret
        defb 1
tile_8_colour_draw:
        ld l,a
        ld h,0
        ld b,h
        ld c,l
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,bc
        ld bc,(tile_set)
        add hl,bc
        ld b,d
        ld a,d
        rrca
        rrca
        rrca
        and 3
        or d
        or 18h
        ld c,a                  ; the attribute's high byte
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
        inc hl
        ld d,c
        ld a,(hl)
        ld (de),a
        ld d,b
        inc e
        ret

; Draws tile A of 32 bytes at row B, column C.
        section tile_16, library
tile_16:
        push bc
        push de
        push hl
        ld l,a
        call canvas_cell
        ld a,l
        call tile_16_draw
        pop hl
        pop de
        pop bc
        ret
        defb 2
tile_16_draw:
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        ld bc,(tile_set)
        add hl,bc
tile_16_pixels:
        push de
        call .tile_16_half
        call canvas_next_row
        call .tile_16_half
        pop de
        inc e
        inc e
        ret
.tile_16_half:
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ldi
        ld a,(hl)
        ld (de),a
        inc hl
        dec e
        inc d
        ret

; Draws tile A of 36 bytes at row B, column C.
        section tile_16_colour, library
tile_16_colour:
        push bc
        push de
        push hl
        ld l,a
        call canvas_cell
        ld a,l
        call tile_16_colour_draw
        pop hl
        pop de
        pop bc
        ret
        defb 2
tile_16_colour_draw:
        ld l,a
        ld h,0
        ld b,h
        ld c,l
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,bc
        add hl,hl
        add hl,hl
        ld bc,(tile_set)
        add hl,bc
        call tile_16_pixels
        push de
        dec e
        dec e
        ld a,d
        rrca
        rrca
        rrca
        and 3
        or d
        or 18h
        ld d,a
        ldi
        ldi
        ex de,hl
        ld bc,32-2
        add hl,bc
        ex de,hl
        ldi
        ldi
        pop de
        ret

; These draw D rows of E tiles from row B, column C. HL points to the first tile's number, in a map
; that is A tiles wide; 0 stands for 256.
        section tile_map_8, library
tile_map_8:
        push ix
        ld ix,tile_8_draw
        jp tile_map_rows

        section tile_map_8_colour, library
tile_map_8_colour:
        push ix
        ld ix,tile_8_colour_draw
        jp tile_map_rows

        section tile_map_16, library
tile_map_16:
        push ix
        ld ix,tile_16_draw
        jp tile_map_rows

        section tile_map_16_colour, library
tile_map_16_colour:
        push ix
        ld ix,tile_16_colour_draw
        jp tile_map_rows

; What those four share: IX is a `_draw`, and the caller's IX is on the stack.
        section tile_map_rows, library
tile_map_rows:
        push bc
        push de
        push hl
        dec a
        ld (.tile_map_rows_map_width+1),a
        ld (.tile_map_rows_tile+1),ix
        ld a,e
        or a
        jr z,.tile_map_rows_done
        ld a,d
        or a
        jr z,.tile_map_rows_done
.tile_map_rows_row:
        push bc
        push de
        push hl
        push de
        call canvas_cell
        pop bc
        ld b,c
.tile_map_rows_column:
        ld a,(hl)
        inc hl
        push bc
        push hl
.tile_map_rows_tile:
        call 0
        pop hl
        pop bc
        djnz .tile_map_rows_column
        pop hl
.tile_map_rows_map_width:
        ld c,0                  ; no-mutate: stored before it is used
        add hl,bc
        inc hl
        pop de
        pop bc
        ld a,b
        add a,(ix-1)
        ld b,a
        dec d
        jr nz,.tile_map_rows_row
.tile_map_rows_done:
        pop hl
        pop de
        pop bc
        pop ix
        ret
