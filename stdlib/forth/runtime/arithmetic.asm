; Arithmetic in registers. Unless its comment says otherwise, a routine may change AF, BC, DE, HL.

; HL = |HL|. Changes A.
absolute_hl:    bit 7,h
                ret z
negate_hl:      xor a
                sub l
                ld l,a
                sbc a,a
                sub h
                ld h,a
                ret

; DE = |DE|. Changes A.
absolute_de:    bit 7,d
                ret z
negate_de:      xor a
                sub e
                ld e,a
                sbc a,a
                sub d
                ld d,a
                ret

; HL = HL << DE. Changes A.
shift_left:     ld a,e
                and 0f0h
                or d
                jr nz,.nothing
                or e
                ret z
.next:          add hl,hl
                dec a
                jr nz,.next
                ret
.nothing:       ld hl,0
                ret

; HL = HL >> DE. Changes A.
shift_right:    ld a,e
                and 0f0h
                or d
                jr nz,.nothing
                or e
                ret z
.next:          srl h
                rr l
                dec a
                jr nz,.next
                ret
.nothing:       ld hl,0
                ret

; HL = HL * DE.
multiply:       ld a,h
                ld c,l
                ld b,16
                or a
                jr nz,.next
                ld a,l
                ld b,8
                ld l,h
.next:          add hl,hl
                sla c
                rla
                jr nc,.zero
                add hl,de
.zero:          djnz .next
                ret

; HL = HL * DE, unrolled. Keeps B.
multiply_quick: ld a,h
                or a
                jr z,.byte
                ex de,hl
                ld a,h
                or a
                jr z,.byte
                ld c,l
                call multiply_byte
                ld a,c
                jp multiply_more
.byte:          ld a,l
; HL = A * DE. Keeps BC and DE.
multiply_byte:  ld hl,0
                cp 16
                jp nc,multiply_more
                add a,a
                add a,a
                add a,a
                add a,a
                jp multiply_nibble

; HL = HL * 256 + A * DE.
multiply_more:  add hl,hl
                add a,a
                jr nc,.bit6
                add hl,de
.bit6:          add hl,hl
                add a,a
                jr nc,.bit5
                add hl,de
.bit5:          add hl,hl
                add a,a
                jr nc,.bit4
                add hl,de
.bit4:          add hl,hl
                add a,a
                jr nc,.bit3
                add hl,de
.bit3:          add hl,hl
multiply_nibble:
                add a,a
                jr nc,.bit2
                add hl,de
.bit2:          add hl,hl
                add a,a
                jr nc,.bit1
                add hl,de
.bit1:          add hl,hl
                add a,a
                jr nc,.bit0
                add hl,de
.bit0:          add hl,hl
                add a,a
                ret nc
                add hl,de
                ret

; HL (high) and DE (low) = HL * DE, signed.
multiply_wide:  ld a,h
                xor d
                push af
                call absolute_hl
                call absolute_de
                call multiply_wide_unsigned
                pop af
                ret p
                call negate_hl
                ld a,d
                or e
                ret z
                dec hl
                jp negate_de

; HL (high) and DE (low) = HL * DE, unsigned.
multiply_wide_unsigned:
                ld a,d
                or a
                jr nz,.ordered
                ex de,hl
.ordered:       ld b,h
                ld a,l
                call multiply_long
                inc b
                djnz .high
                ex de,hl
                ld l,a
                ld h,b
                ret
.high:          ld c,a
                ld a,b
                ld b,l                  ; the lowest byte is final
                ld l,h
                ld h,c
                push hl
                call multiply_long
                pop de
                add hl,de
                adc a,c
                ld e,b
                ld d,l
                ld l,h
                ld h,a
                ret

; AHL = A * DE, and C = 0. Keeps B and DE.
multiply_long:  ld c,0
                ld h,c
                ld l,c
                add a,a
                jr nc,.bit6
                add hl,de
.bit6:          add hl,hl
                rla
                jr nc,.bit5
                add hl,de
                adc a,c
.bit5:          add hl,hl
                rla
                jr nc,.bit4
                add hl,de
                adc a,c
.bit4:          add hl,hl
                rla
                jr nc,.bit3
                add hl,de
                adc a,c
.bit3:          add hl,hl
                rla
                jr nc,.bit2
                add hl,de
                adc a,c
.bit2:          add hl,hl
                rla
                jr nc,.bit1
                add hl,de
                adc a,c
.bit1:          add hl,hl
                rla
                jr nc,.bit0
                add hl,de
                adc a,c
.bit0:          add hl,hl
                rla
                ret nc
                add hl,de
                adc a,c
                ret

; HL = HL / DE and DE = the remainder, cut toward zero.
divide:         ld a,h
                or d
                jp p,divide_unsigned
                ld a,h
                xor d
                ld b,h
                ld c,a
                push bc
                call absolute_hl
                call absolute_de
                call divide_unsigned
                pop bc
; Negates HL if C is negative, and DE if B is.
restore_signs:  bit 7,c
                call nz,negate_hl
                bit 7,b
                ret z
                jp negate_de

; HL = HL / DE and DE = the remainder.
divide_unsigned:
                ld b,8
                ld a,d
                or a
                jr nz,.large
                cp e
                jr z,.by_zero
                ld a,h
                cp e
                jr c,.short
                xor a
                ld b,16
                jr .next
.short:         ld h,l                  ; the quotient is a byte, so half the steps will do
                ld l,d
.next:          add hl,hl
                rla
                jr c,.fits
                cp e
                jr c,.skip
.fits:          sub e
                inc l
.skip:          djnz .next
                ld e,a
                ret
.large:         ld a,l
                ld l,h
                ld h,0
.bit:           rla
                adc hl,hl
                sbc hl,de
                jr nc,.taken
                add hl,de
.taken:         djnz .bit
                rla
                cpl
                ld e,a
                ld d,b
.by_zero:       ex de,hl
                ret

; As divide and divide_unsigned, with quicker ways for a small divisor or a small quotient.
divide_quick:   ld a,h
                or d
                jp m,divide
divide_unsigned_quick:
                ld a,d
                or a
                jr nz,.large
                or h
                jr nz,.byte
                ld a,l
                ld c,e
                jr .estimate
.large:         ld a,h
                ld c,d
.estimate:      rrca
                rrca
                rrca
                and 1fh
                cp c
                jr c,.few
                ld a,d
                or a
                jp nz,divide_unsigned
.byte:          ld a,e
                dec a
                jp m,divide_unsigned
                ld c,e
                call divide_byte
                ld e,a
                ret
.few:           xor a                   ; the quotient is under 8
.again:         inc a
                sbc hl,de
                jr nc,.again
                add hl,de
                dec a
                ex de,hl
                ld l,a
                ld h,0
                ret

; HL = HL / C and DE = the remainder, cut toward zero, for C from 1 to 128. Keeps BC.
divide_signed_by_byte:
                ld d,0
                bit 7,h
                jr nz,.negative
                call divide_byte
                ld e,a
                ret
.negative:      call negate_hl
                call divide_byte
                ld e,a
                call negate_hl
                jp negate_de

; HL = HL / C and A = the remainder, for C from 1 to 128. Keeps BC and DE.
divide_byte:    ld a,h
                cp c
                jr nc,.long
                ld h,l
                ld l,0
                jp divide_eight_bits
.long:          xor a
                call divide_eight_bits
divide_eight_bits:
                call .four
.four:          add hl,hl
                rla
                cp c
                jr c,.bit2
                sub c
                inc l
.bit2:          add hl,hl
                rla
                cp c
                jr c,.bit1
                sub c
                inc l
.bit1:          add hl,hl
                rla
                cp c
                jr c,.bit0
                sub c
                inc l
.bit0:          add hl,hl
                rla
                cp c
                ret c
                sub c
                inc l
                ret

; HL = HL:BC / DE and DE = the remainder, cut toward zero.
divide_wide:    push hl
                ld a,h
                xor d
                ld l,a
                ex (sp),hl              ; the signs, as restore_signs takes them
                bit 7,h
                jr z,.positive
                xor a
                sub c
                ld c,a
                ld a,0
                sbc a,b
                ld b,a
                jr nc,.high
                inc hl
.high:          call negate_hl
.positive:      call absolute_de
                call divide_wide_unsigned
                pop bc
                jp restore_signs

; HL = HL:BC / DE and DE = the remainder.
divide_wide_unsigned:
                ld a,d
                or e
                jr z,.narrow
                ld a,h
                or l
                jr z,.narrow
                ld a,b
                call .byte
                push af
                ld a,c
                call .byte
                ex de,hl
                pop hl
                ld l,a
                ret
.narrow:        ld h,b
                ld l,c
                jp divide_unsigned
.byte:          ld b,8
.next:          add a,a
                adc hl,hl
                jr c,.over
                sbc hl,de
                jr nc,.fits
                add hl,de
                djnz .next
                ret
.over:          or a
                sbc hl,de
.fits:          inc a
                djnz .next
                ret
