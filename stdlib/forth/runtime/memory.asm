; Filling and copying. Each may change AF, BC, DE and HL, and does nothing if BC is 0.

; Fills BC bytes at HL with A.
fill:           ld e,a
                ld a,b
                or c
                ret z
                ld (hl),e
                ld d,h
                ld e,l
                inc de
                dec bc
; Copies BC bytes from HL to DE, the lowest first.
copy_up:        ld a,b
                or c
                ret z
                ldir
                ret

; The same, the highest first.
copy_down:      ld a,b
                or c
                ret z
                dec bc
                add hl,bc
                ex de,hl
                add hl,bc
                ex de,hl
                inc bc
                lddr
                ret

; As fill, in 15 T-states a byte instead of 21.
fill_quick:     ld e,a
                ld a,c
                and 7
                jr z,.eights
.odd:           ld (hl),e
                inc hl
                dec a
                jr nz,.odd
.eights:        ld a,c
                srl b
                rra
                srl b
                rra
                srl b
                rra
                ld c,b
                ld b,a
                inc c
                or a
                jr z,.page
.next:          ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                ld (hl),e
                inc hl
                djnz .next
.page:          dec c
                jr nz,.next
                ret

; As copy_up, in a little over 17 T-states a byte instead of 21.
copy_up_quick:  ld a,c
                and 7
                jr z,.eights
.odd:           ldi
                dec a
                jr nz,.odd
.eights:        ld a,b
                or c
                ret z
.next:          ldi
                ldi
                ldi
                ldi
                ldi
                ldi
                ldi
                ldi
                jp pe,.next
                ret
