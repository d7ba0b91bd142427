; Sprites, clipped at every edge of the canvas. A picture is D lines of E bytes (up to 127), with its
; top left at line B, column C. Both may be negative: B from -64, C from -128. The routines keep
; BC and DE unless they say otherwise, change AF and HL, and leave interrupts as they are. They
; change their own code, so only one of the program and its interrupt handler may use each.

        include <game/canvas.asm>

; Draws the masked sprite at HL: for each byte a mask, whose 1s keep the background, then the pixels.
        section sprite_draw, library
sprite_draw:
        push bc
        push de
        push hl
        call sprite_clip
        jr c,.sprite_draw_seen
        pop hl
        pop de
        pop bc
        ret
.sprite_draw_seen:
        add hl,hl
        ex de,hl
        ex (sp),hl
        add hl,de
        push hl
        add a,a
        ld (.sprite_draw_hidden+1),a
        push af
        ld a,c                  ; enter the unrolled line 7 bytes from its end for each column
        add a,a
        add a,a
        add a,a
        sub c
        cpl
        ld e,a
        ld d,-1
        ld hl,.sprite_draw_line_end+1
        add hl,de
        ld (.sprite_draw_enter+1),hl
        pop af
        jr z,.sprite_draw_whole_lines
        ld hl,.sprite_draw_skip
.sprite_draw_whole_lines:
        ld (.sprite_draw_again+1),hl
        pop hl
        pop de
        ld c,e
        jr .sprite_draw_enter
.sprite_draw_skip:
        ld a,l
.sprite_draw_hidden:
        add a,0                 ; no-mutate: stored before it is used
        ld l,a
        jr nc,.sprite_draw_enter
        inc h
.sprite_draw_enter:
        jp 0
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
        ld a,(de)
        and (hl)
        inc hl
        or (hl)
        inc hl
        ld (de),a
        inc e
.sprite_draw_line_end:
        ld e,c
        inc d
        ld a,d
        and 7
        jr z,.sprite_draw_next_row
.sprite_draw_count:
        dec b
.sprite_draw_again:
        jp nz,0
        pop de
        pop bc
        ret
.sprite_draw_next_row:
        call canvas_next_row
        ld c,e
        jp .sprite_draw_count

; These draw frame A of the masked sprite at HL, which has 8, 4 or 2 pre-shifted copies, at x = C
; (0-255). E is the picture's own width. A times the number of copies must be under 256.
        section sprite_draw_8, library
sprite_draw_8:
        push bc
        push de
        call sprite_shift_8
        call sprite_draw
        pop de
        pop bc
        ret

        section sprite_draw_4, library
sprite_draw_4:
        push bc
        push de
        call sprite_shift_4
        call sprite_draw
        pop de
        pop bc
        ret

        section sprite_draw_2, library
sprite_draw_2:
        push bc
        push de
        call sprite_shift_2
        call sprite_draw
        pop de
        pop bc
        ret

; These take the same, and give the copy in HL, its column in C and its width in E, as sprite_draw
; and sprite_save want them.
        section sprite_shift_8, library
sprite_shift_8:
        add a,a
        add a,a
        add a,a
        xor c
        and 0F8h
        xor c
        jp sprite_shift

        section sprite_shift_4, library
sprite_shift_4:
        push bc
        srl c
        add a,a
        add a,a
        xor c
        and 0FCh
        xor c
        pop bc
        jp sprite_shift

        section sprite_shift_2, library
sprite_shift_2:
        add a,a
        bit 2,c
        jp z,sprite_shift
        inc a
        jp sprite_shift

; The same for copy A, counted through all the frames.
        section sprite_shift, library
sprite_shift:
        srl c
        srl c
        srl c
        inc e
        push de
        push hl
        ld h,0
        ld l,d
        add hl,hl
        push bc
        ld b,e
        ex de,hl
        ld hl,0
.sprite_shift_column:
        add hl,de
        djnz .sprite_shift_column
        pop bc
        ex de,hl                ; the size of a copy
        pop hl
.sprite_shift_bit:
        srl a
        jr nc,.sprite_shift_double
        add hl,de
.sprite_shift_double:
        ex de,hl
        add hl,hl
        ex de,hl
        jr nz,.sprite_shift_bit
        pop de
        ret

; Stores what a sprite would cover in the 4 + D*E bytes at HL, and leaves HL after those that it used.
        section sprite_save, library
sprite_save:
        push bc
        push de
        push hl
        call sprite_clip
        pop hl
        ld (hl),0               ; no lines, if none is seen
        jr nc,.sprite_save_unseen
        ld (hl),b
        inc hl
        ld a,32
        sub c
        add a,a                 ; how far to jump into the LDIs
        ld (hl),a
        inc hl
        ld (hl),e
        inc hl
        ld (hl),d
        inc hl
        ld (.sprite_save_enter+1),a
.sprite_save_line:
        push de
        ld c,d                  ; over 32, so that LDI leaves B alone
        ex de,hl
.sprite_save_enter:
        jr .sprite_save_enter
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ex de,hl
        pop de
        inc d
        ld a,d
        and 7
        call z,canvas_next_row
        djnz .sprite_save_line
        dec hl
.sprite_save_unseen:
        inc hl
        pop de
        pop bc
        ret

; Puts back what sprite_save stored at HL, where it was, and leaves HL after it.
        section sprite_restore, library
sprite_restore:
        ld a,(hl)
        inc hl
        or a
        ret z
        push bc
        push de
        ld b,a
        ld a,(hl)
        inc hl
        ld (.sprite_restore_enter+1),a
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
.sprite_restore_line:
        push de
        ld c,d                  ; over 32, so that LDI leaves B alone
.sprite_restore_enter:
        jr .sprite_restore_enter
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        ldi
        pop de
        inc d
        ld a,d
        and 7
        call z,canvas_next_row
        djnz .sprite_restore_line
        pop de
        pop bc
        ret

; Copies the picture at HL, which has no mask, over the background.
        section sprite_put, library
sprite_put:
        push bc
        push de
        push hl
        call sprite_clip
        ex de,hl
        ex (sp),hl
        jr nc,.sprite_put_unseen
        add hl,de
        pop de
        ld (.sprite_put_hidden+1),a
.sprite_put_line:
        push bc
        push de
        ld b,0
        ldir
.sprite_put_hidden:
        ld c,0                  ; no-mutate: stored before it is used
        add hl,bc
        pop de
        pop bc
        inc d
        ld a,d
        and 7
        call z,canvas_next_row
        djnz .sprite_put_line
        push de
.sprite_put_unseen:
        pop de
        pop de
        pop bc
        ret

; Sets carry if any of the picture is on the canvas. That part is then B lines of C bytes from DE; HL
; of the picture's bytes come before it, and A between one of its lines and the next.
        section sprite_clip, library
sprite_clip:
        ld hl,0
        ld a,b
        cp 192
        jr nc,.sprite_clip_above
.sprite_clip_from_top:
        ld a,192
        sub b
        cp d
        jr nc,.sprite_clip_lines_known
        ld d,a
.sprite_clip_lines_known:
        ld a,d
        or a
        ret z
        push de
        ld a,c
        cp 32
        jr nc,.sprite_clip_left
.sprite_clip_from_left:
        ld a,32
        sub c
        cp e
        jr c,.sprite_clip_columns_known
        ld a,e
.sprite_clip_columns_known:
        or a
        jr z,.sprite_clip_unseen
        ex (sp),hl              ; the lines that are seen, and the whole width
        ld e,a
        ld a,l
        sub e
        ld l,e
        push af
        call canvas_address
        pop af
        ld b,h
        ld c,l
        pop hl
        scf
        ret
.sprite_clip_above:
        add a,d
        ret nc
        push af
        ld d,h
.sprite_clip_hidden_line:
        add hl,de
        inc b
        jr nz,.sprite_clip_hidden_line
        pop af
        ld d,a
        jr .sprite_clip_from_top
.sprite_clip_left:
        add a,e
        jr nc,.sprite_clip_unseen
        ld e,a
.sprite_clip_hidden_column:
        inc hl
        inc c
        jr nz,.sprite_clip_hidden_column
        jr .sprite_clip_from_left
.sprite_clip_unseen:
        pop de
        ret
