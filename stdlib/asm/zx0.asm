; Unpackers for forward streams of ZX0, version 2. Each unpacks the stream at HL to DE, leaves both
; after their last byte, and changes AF and BC.
;
; A holds the bits that are still to be read, then a 1 that marks their end. A number starts as 1,
; and takes a digit after each 0 bit until a 1 bit stops it. Those 0s and 1s fall at even places in
; the stream and all other bits at odd ones, so A can only run out where it seems to give a stop.
; An offset's high part has its digits inverted: started as -2, it comes out as -1 less its value.

; Runs from ROM too, and takes 4 bytes of stack beyond its return address.
        section unzx0, library
unzx0:
        ld a,80h
        ld bc,-1
        push bc                 ; the last offset, negated
        inc bc
.unzx0_literals:
        call .unzx0_length
        ldir
        add a,a
        jr c,.unzx0_new_offset
        call .unzx0_length
.unzx0_match:
        ex (sp),hl
        push hl
        add hl,de
        ldir
        pop hl
        ex (sp),hl
        add a,a
        jr nc,.unzx0_literals
.unzx0_new_offset:
        pop bc
        ld c,-2
        call .unzx0_more_or_stop
        inc c
        ret z                   ; a high part of 256 ends the stream
        ld b,c
        ld c,(hl)
        inc hl
        rr b                    ; the stop bit becomes the sign
        rr c                    ; the length's first bit is kept in this byte
        push bc
        ld bc,1
        call nc,.unzx0_digit
        inc bc
        jr .unzx0_match
.unzx0_length:
        inc c                   ; LDIR left BC at zero
.unzx0_more_or_stop:
        add a,a
        jr nc,.unzx0_digit
        ret nz
        ld a,(hl)
        inc hl
        rla
        ret c
.unzx0_digit:
        add a,a
        rl c
        rl b
        jr .unzx0_more_or_stop

; Has no calls, and its own paths for the shortest blocks, which are the commonest. It keeps the last
; offset in its code, and takes 2 bytes of stack beyond its return address.
        section unzx0_fast, library
unzx0_fast:
        ld bc,-1
        ld (.unzx0_fast_offset+1),bc
        ld a,80h
        jr .unzx0_fast_literals

.unzx0_fast_long_match:
        ld bc,1
.unzx0_fast_match_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.unzx0_fast_match_digit
        jp nz,.unzx0_fast_match
        ld a,(hl)
        inc hl
        rla
        jr nc,.unzx0_fast_match_digit
.unzx0_fast_match:
        push hl
.unzx0_fast_offset:
        ld hl,0                 ; no-mutate: stored before it is used
        add hl,de
        ldir
        ldi
        pop hl
        add a,a
        jr nc,.unzx0_fast_literals

.unzx0_fast_new_offset:
        ld c,-2
        add a,a
        jr c,.unzx0_fast_offset_stop
.unzx0_fast_offset_digit:
        add a,a
        rl c
        add a,a
        jr nc,.unzx0_fast_offset_digit
.unzx0_fast_offset_stop:
        jp nz,.unzx0_fast_low_part
        ld a,(hl)
        inc hl
        rla
        jr nc,.unzx0_fast_offset_digit
.unzx0_fast_low_part:
        inc c
        ret z
        ld b,c
        ld c,(hl)
        inc hl
        rr b
        rr c
        ld (.unzx0_fast_offset+1),bc
        jr nc,.unzx0_fast_long_match
        push hl
        ld h,b
        ld l,c
        add hl,de
        ldi
        ldi
        pop hl
        add a,a
        jr c,.unzx0_fast_new_offset

.unzx0_fast_literals:
        add a,a
        jr nc,.unzx0_fast_long_literals
        jp nz,.unzx0_fast_one_literal
        ld a,(hl)
        inc hl
        rla
        jr nc,.unzx0_fast_long_literals
.unzx0_fast_one_literal:
        ldi
        add a,a
        jr c,.unzx0_fast_new_offset

.unzx0_fast_same_offset:
        ld bc,1
        add a,a
        jr c,.unzx0_fast_same_stop
.unzx0_fast_same_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.unzx0_fast_same_digit
.unzx0_fast_same_stop:
        jp nz,.unzx0_fast_same_match
        ld a,(hl)
        inc hl
        rla
        jr nc,.unzx0_fast_same_digit
.unzx0_fast_same_match:
        push hl
        ld hl,(.unzx0_fast_offset+1)
        add hl,de
        ldir
        pop hl
        add a,a
        jr nc,.unzx0_fast_literals
        jp .unzx0_fast_new_offset

.unzx0_fast_long_literals:
        ld bc,1
.unzx0_fast_literal_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.unzx0_fast_literal_digit
        jp nz,.unzx0_fast_copy_literals
        ld a,(hl)
        inc hl
        rla
        jr nc,.unzx0_fast_literal_digit
.unzx0_fast_copy_literals:
        ldir
        add a,a
        jp c,.unzx0_fast_new_offset
        jp .unzx0_fast_same_offset
