; Sound from the beeper. A period counts 8 T-states, so it is 437500/Hz on a 48K; one under 61 plays as
; 61. The routines return when the sound ends, hold interrupts off meanwhile, and change only AF
; unless they say otherwise. The speaker shares its port with the border, whose colour they take
; from BORDCR.

        include <ports.asm>
        include <sysvars.asm>
        include <game/notes.asm>

; An effect is a list of steps, then EFFECT_END. A step is
;       defb EFFECT_TONE or EFFECT_NOISE, sounds (1-255), cycles in each
;       defw the first one's period, what is added to it after each
EFFECT_END      equ 0
EFFECT_TONE     equ 1
EFFECT_NOISE    equ 2

; Sets the border to colour A, and notes it in BORDCR as BASIC's BORDER does.
        section beeper_border, library
beeper_border:
        and 7
        out (PORT_ULA),a
        add a,a
        add a,a
        add a,a
        cp 4*8
        jr nc,.beeper_border_light
        or 7                    ; white ink on a dark colour
.beeper_border_light:
        ld (SYS_BORDCR),a
        ret

; Plays DE cycles of noise, which is a tone of period HL with half its edges left out at random.
        section beeper_tone, uncontended, library
beeper_noise:
        ld a,ULA_SPEAKER
        jr beeper_play
; Plays DE cycles of period HL.
beeper_tone:
        xor a
beeper_play:
        ld (.beeper_tone_noise+1),a
        ld a,d
        or e
        ret z
        push bc
        push de
        push hl
        ld bc,-61               ; a cycle takes 61*8 T-states without its waits
        add hl,bc
        jr c,.beeper_tone_in_range
        ld hl,0
.beeper_tone_in_range:
        ld (.beeper_tone_wait+1),hl
        ld a,i
        jp pe,.beeper_tone_known
        ld a,i                  ; an NMOS Z80 says "disabled" if an interrupt comes just then
.beeper_tone_known:
        di
        push af
        ld a,(SYS_BORDCR)
        rrca
        rrca
        rrca
        and 7
        ld (.beeper_tone_level+1),a
        push af
        ld bc,-8
.beeper_tone_cycle:
        call .beeper_tone_half
        call .beeper_tone_half
        nop
        dec de
        ld a,d
        or e
        jr nz,.beeper_tone_cycle
        pop af
        out (PORT_ULA),a
        pop af
        pop hl
        pop de
        pop bc
        ret po
        ei
        ret
.beeper_tone_half:
        ld hl,(.beeper_tone_random) ; a shift register with a period of 65535
        add hl,hl
        sbc a,a
        and 2Dh
        xor l
        ld l,a
        ld (.beeper_tone_random),hl
        ld a,h
.beeper_tone_noise:
        and 0                   ; no-mutate: stored before it is used
        xor ULA_SPEAKER
.beeper_tone_level:
        xor 0                   ; no-mutate: the same
        ld (.beeper_tone_level+1),a
        out (PORT_ULA),a
.beeper_tone_wait:
        ld hl,0                 ; no-mutate: the same
.beeper_tone_eights:
        add hl,bc               ; waits 4 T-states for each count, eight at a time and then the rest
        ld a,i
        jr c,.beeper_tone_eights
        rr l
        jp nc,.beeper_tone_twos
        nop
.beeper_tone_twos:
        rr l
        jp nc,.beeper_tone_fours
        nop
        nop
.beeper_tone_fours:
        rr l
        jp nc,.beeper_tone_waited
        nop
        nop
        nop
        nop
.beeper_tone_waited:
        ret
.beeper_tone_random:
        defw 0ACE1h

; Plays note A (0-117) for B fiftieths of a second (1-255), cut to whole cycles but at least one.
        section beeper_note, library
beeper_note:
        push bc
        push de
        push hl
        ld hl,.beeper_note_periods
        call note_period
        push hl
        xor a
        ld h,a
        ld l,a
        ld de,8750              ; 437500/50, which not every dialect can work out
.beeper_note_fiftieth:
        add hl,de
        adc a,0
        djnz .beeper_note_fiftieth
        pop de
        ld c,l                  ; the time is in HL, A and C; the cycles are shifted into the last two
        ld l,a
        ld a,h
        ld h,b
        ld b,16
.beeper_note_bit:
        sla c
        rla
        adc hl,hl
        jr c,.beeper_note_fits
        sbc hl,de
        add hl,de
        jr c,.beeper_note_divided
.beeper_note_fits:
        or a
        sbc hl,de
        inc c
.beeper_note_divided:
        djnz .beeper_note_bit
        ex de,hl
        ld d,a
        ld e,c
        or c
        jr nz,.beeper_note_heard
        inc e
.beeper_note_heard:
        call beeper_tone
        pop hl
        pop de
        pop bc
        ret
.beeper_note_periods:           ; rounded down, as note_period rounds to the nearest
        defw 53511,50508,47673,44997,42472,40088
        defw 37838,35714,33710,31818,30032,28346

; Plays the effect at HL, and leaves HL after it.
        section beeper_effect, library
beeper_effect:
        ld a,(hl)
        inc hl
        or a
        ret z
        push bc
        push de
        ld c,a
        ld b,(hl)
        inc hl
        ld a,(hl)
        ld (.beeper_effect_cycles+1),a
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        push de
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ex (sp),hl
.beeper_effect_sound:
        push de
.beeper_effect_cycles:
        ld de,0
        ld a,c
        cp EFFECT_NOISE
        push af
        call z,beeper_noise
        pop af
        call nz,beeper_tone
        pop de
        add hl,de
        djnz .beeper_effect_sound
        pop hl
        pop de
        pop bc
        jr beeper_effect

        section effect_zap, library
effect_zap:
        defb EFFECT_TONE,40,2
        defw 150,20
        defb EFFECT_END

        section effect_jump, library
effect_jump:
        defb EFFECT_TONE,30,2
        defw 1400,-30
        defb EFFECT_END

        section effect_pickup, library
effect_pickup:
        defb EFFECT_TONE,1,40
        defw 443,0
        defb EFFECT_TONE,1,120
        defw 332,0
        defb EFFECT_END

        section effect_explosion, library
effect_explosion:
        defb EFFECT_NOISE,40,8
        defw 100,20
        defb EFFECT_END
