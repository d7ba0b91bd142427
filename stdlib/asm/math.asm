; Multiplication and division. Each routine changes only AF and its results.

; HL = H * E.
        section multiply_8, library
multiply_8:
        push de
        ld d,0
        ld l,d
        ld a,8
.next_of_8:
        add hl,hl               ; the multiplier leaves H as the product comes in
        jr nc,.zero_of_8
        add hl,de
.zero_of_8:
        dec a
        jr nz,.next_of_8
        pop de
        ret

; DEHL = DE * BC, unsigned. HL alone is right for signed numbers too.
        section multiply_16, library
multiply_16:
        ld hl,0
        ld a,16
.next_of_16:
        add hl,hl
        rl e
        rl d
        jr nc,.done_of_16
        add hl,bc
        jr nc,.done_of_16
        inc de
.done_of_16:
        dec a
        jr nz,.next_of_16
        ret

; HL = HL / C and A = the remainder, unsigned. C must not be zero.
        section divide_8, library
divide_8:
        push bc
        xor a
        ld b,16
.next_by_8:
        add hl,hl
        rla
        jr c,.fits_8            ; the remainder has grown to nine bits
        cp c
        jr c,.done_by_8
.fits_8:
        sub c
        inc l
.done_by_8:
        djnz .next_by_8
        pop bc
        ret

; HL = HL / DE and DE = the remainder, unsigned. By zero: FFFFh, and the dividend.
        section divide_16, library
divide_16:
        push bc
        ld a,h
        ld c,l
        ld hl,0
        ld b,16
.next_by_16:
        sla c
        rla
        adc hl,hl               ; never carries: it holds at most the bits shifted in so far
        inc c
        sbc hl,de
        jr nc,.done_by_16
        add hl,de
        dec c
.done_by_16:
        djnz .next_by_16
        ex de,hl
        ld h,a
        ld l,c
        pop bc
        ret

; HL = HL / DE, cut toward zero, and DE = the remainder, with the dividend's sign.
        section divide_signed, library
divide_signed:
        push bc
        ld b,h
        ld a,h
        xor d
        ld c,a
        bit 7,h
        call nz,.negate_hl
        ex de,hl
        bit 7,h
        call nz,.negate_hl
        ex de,hl
        call divide_16
        bit 7,c
        call nz,.negate_hl
        ex de,hl
        bit 7,b
        call nz,.negate_hl
        ex de,hl
        pop bc
        ret
.negate_hl:
        xor a
        sub l
        ld l,a
        sbc a,a
        sub h
        ld h,a
        ret
