; A routine of your own at every frame interrupt, in place of the ROM's.

; Enables interrupts, with each one calling the routine at HL. That ends in a plain RET and may
; change AF, BC, DE, HL and IX. To keep the ROM's keyboard and clock going, end it with `rst 38h`
; before the RET. Changes AF, BC, DE and HL.
        section im2, library
im2_start:
        di
        ld (.call_handler+1),hl
        ld hl,im2_table         ; the bus may hold any byte, so every vector must be the same
        ld de,im2_table+1
        ld bc,256
        ld a,h
        ld i,a
        inc a
        ld (hl),a
        ldir
        ld l,a                  ; they point into the next page, at the offset of its own number
        ld (hl),0C3h            ; JP
        ld de,.interrupt
        inc hl
        ld (hl),e
        inc hl
        ld (hl),d
        im 2
        ei
        ret
.interrupt:
        push af
        push bc
        push de
        push hl
        push ix
.call_handler:
        call 0
        pop ix
        pop hl
        pop de
        pop bc
        pop af
        ei
        reti

; Gives the interrupt back to the ROM, as BASIC needs. Changes A.
        section im2_stop, library
im2_stop:
        im 1
        ld a,3Fh
        ld i,a
        ei
        ret

; With I in contended memory, the picture would break up into snow.
        section im2_table, align 256, uncontended, library
im2_table:
        defs 256+258
