; Notes are numbered in semitones as MIDI does it: 60 is middle C, and 69 the A of 440 Hz.

; The octave from middle C up. Add or subtract NOTE_OCTAVE for the others.
NOTE_C          equ 60
NOTE_C_SHARP    equ 61
NOTE_D          equ 62
NOTE_D_SHARP    equ 63
NOTE_E          equ 64
NOTE_F          equ 65
NOTE_F_SHARP    equ 66
NOTE_G          equ 67
NOTE_G_SHARP    equ 68
NOTE_A          equ 69
NOTE_A_SHARP    equ 70
NOTE_B          equ 71
NOTE_OCTAVE     equ 12

; HL = the period of note A, given at HL the twelve words that are the periods of notes 0 to 11.
; Changes AF.
        section note_period, library
note_period:
        push bc
        ld b,0
.note_period_octave:
        inc b
        sub NOTE_OCTAVE
        jr nc,.note_period_octave
        add a,NOTE_OCTAVE
        add a,a
        add a,l
        ld l,a
        adc a,h
        sub l
        ld h,a
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        or a
        jr .note_period_count
.note_period_halve:
        srl h
        rr l
.note_period_count:
        djnz .note_period_halve
        pop bc
        ret nc
        inc hl                  ; to the nearest
        ret
