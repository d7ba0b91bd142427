; A tune on one channel of the AY.

FRAMES_PER_NOTE equ 12

        section music, bank MUSIC_BANK
tune:           defb NOTE_C,NOTE_E,NOTE_G,NOTE_C+NOTE_OCTAVE,NOTE_A,NOTE_F,NOTE_G,NOTE_D,0
next_note:      defw tune
frames_left:    defb 1

; Call this once a frame.
play_frame:
        ld hl,frames_left
        dec (hl)
        ld b,(hl)
        ld c,0
        jp nz,ay_volume         ; a note fades as its time runs out
        ld (hl),FRAMES_PER_NOTE
        ld b,(hl)
        ld hl,(next_note)
        ld a,(hl)
        or a
        jr nz,.play
        ld hl,tune
.play:  ld a,(hl)
        inc hl
        ld (next_note),hl
        jp ay_note

        testcase "the first frame plays middle C"
        call interrupt
        xor a
        call ay_read
        ld l,a
        ld a,1
        call ay_read
        ld h,a
        expect hl = 424         ; 110,837 / 261.6 Hz
        endtest
