; The 128K's sound chip. C is a channel (0-2) and B its volume (0-15, or AY_USE_ENVELOPE); a sound goes on
; until it is changed. The routines change only AF. Choosing a register and using it are two steps, so
; if an interrupt handler uses the chip, call these from that handler or with interrupts off.

        include <ports.asm>
        include <game/notes.asm>

AY_USE_ENVELOPE equ 16

AY_MIX_TONE     equ 1
AY_MIX_NOISE    equ 8

AY_SHAPE_FALL   equ 0           ; once, then silence
AY_SHAPE_SAW    equ 8           ; falls again and again
AY_SHAPE_WAVE   equ 14          ; rises and falls again and again
AY_SHAPE_RISE   equ 13          ; once, then stays loud

; Sets register A (0-15) to E. Keeps A.
        section ay_write, library
ay_write:
        push bc
        ld bc,PORT_AY_SELECT
        out (c),a
        ld b,PORT_AY_DATA >> 8
        out (c),e
        pop bc
        ret

; A = register A.
        section ay_read, library
ay_read:
        push bc
        ld bc,PORT_AY_SELECT
        out (c),a
        in a,(c)
        pop bc
        ret

; Plays note A on channel C at volume B. A note under 21, too low for the chip, goes up by octaves.
        section ay_note, library
ay_note:
        cp 21
        jr nc,.ay_note_in_range
        add a,NOTE_OCTAVE
        jr ay_note
.ay_note_in_range:
        push hl
        ld hl,.ay_note_periods
        call note_period
        call ay_tone
        pop hl
        ret
.ay_note_periods:               ; rounded down, as note_period rounds to the nearest
        defw 13556,12795,12077,11399,10760,10156
        defw 9586,9048,8540,8060,7608,7181

; Plays a tone of period HL (1-4095), which is 110837/Hz, on channel C at volume B.
        section ay_tone, library
ay_tone:
        push de
        ld a,c
        add a,a
        ld e,l
        call ay_write
        inc a
        ld e,h
        call ay_write
        pop de
        ld a,AY_MIX_TONE
        jp ay_mix

; Plays noise of period A (1-31), which the channels share, on channel C at volume B.
        section ay_noise, library
ay_noise:
        push de
        ld e,a
        ld a,6
        call ay_write
        pop de
        ld a,AY_MIX_NOISE
        jp ay_mix

; Lets channel C play its tone, the noise or both, as the AY_MIX_ bits of A say, at volume B.
        section ay_mix, library
ay_mix:
        push de
        ld e,a
        ld d,AY_MIX_TONE+AY_MIX_NOISE
        ld a,c
        or a
        jr z,.ay_mix_in_place
.ay_mix_next_channel:
        sla d
        sla e
        dec a
        jr nz,.ay_mix_next_channel
.ay_mix_in_place:
        ld a,7
        call ay_read
        or d                    ; a 1 turns its source off
        xor e
        ld e,a
        ld a,7
        call ay_write
        pop de
        jp ay_volume

; Sets channel C to volume B.
        section ay_volume, library
ay_volume:
        push de
        ld a,c
        add a,8
        ld e,b
        call ay_write
        pop de
        ret

; Starts the envelope, which the channels share, with shape A. One rise or fall takes HL/6927 seconds.
        section ay_envelope, library
ay_envelope:
        push de
        ld d,a
        ld a,11
        ld e,l
        call ay_write
        inc a
        ld e,h
        call ay_write
        inc a
        ld e,d
        call ay_write
        pop de
        ret

; Sets all three volumes to zero.
        section ay_silence, library
ay_silence:
        push bc
        ld bc,2
.ay_silence_channel:
        call ay_volume
        dec c
        jp p,.ay_silence_channel
        pop bc
        ret
