; Random numbers from a 16-bit xorshift generator with shifts 7, 9 and 8, which visits every value
; but zero. A program gets the same numbers on each run until it calls random_seed.

        include <math.asm>

; HL = the next number, from 1 to 65535. Changes AF.
        section random_word, library
random_word:
        ld hl,(random_state)
        push de
        ld d,l
        ld e,0
        ld a,h
        rra
        rr d
        rr e                    ; DE = HL << 7
        ld a,h
        xor d
        ld h,a
        srl a                   ; HL >> 9
        xor e
        xor l
        ld l,a
        xor h                   ; HL << 8
        ld h,a
        pop de
        ld (random_state),hl
        ret
random_state:
        defw 0ACE1h

; Starts the sequence again from HL, such as the frame counter when a key is pressed. Changes AF.
        section random_seed, library
random_seed:
        ld (random_state),hl
        ld a,h
        or l
        ret nz
        inc a                   ; zero would give zero for ever
        ld (random_state),a
        ret

; A = a number from 0 to A - 1; A must not be zero. Changes only AF.
        section random_below, library
random_below:
        push bc
        push hl
        ld c,a
        call random_word
        call divide_8
        pop hl
        pop bc
        ret
