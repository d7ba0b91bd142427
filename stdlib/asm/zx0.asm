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
.literals:
        call .length
        ldir
        add a,a
        jr c,.new_offset
        call .length
.match: ex (sp),hl
        push hl
        add hl,de
        ldir
        pop hl
        ex (sp),hl
        add a,a
        jr nc,.literals
.new_offset:
        pop bc
        ld c,-2
        call .more_or_stop
        inc c
        ret z                   ; a high part of 256 ends the stream
        ld b,c
        ld c,(hl)
        inc hl
        rr b                    ; the stop bit becomes the sign
        rr c                    ; the length's first bit is kept in this byte
        push bc
        ld bc,1
        call nc,.digit
        inc bc
        jr .match
.length:
        inc c                   ; LDIR left BC at zero
.more_or_stop:
        add a,a
        jr nc,.digit
        ret nz
        ld a,(hl)
        inc hl
        rla
        ret c
.digit: add a,a
        rl c
        rl b
        jr .more_or_stop

; Has no calls, and its own paths for the shortest blocks, which are the commonest. It keeps the last
; offset in its code, and takes 2 bytes of stack beyond its return address.
        section unzx0_fast, library
unzx0_fast:
        ld bc,-1
        ld (.offset+1),bc
        ld a,80h
        jr .literals

.long_match:
        ld bc,1
.match_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.match_digit
        jp nz,.match
        ld a,(hl)
        inc hl
        rla
        jr nc,.match_digit
.match: push hl
.offset:
        ld hl,0                 ; no-mutate: stored before it is used
        add hl,de
        ldir
        ldi
        pop hl
        add a,a
        jr nc,.literals

.new_offset:
        ld c,-2
        add a,a
        jr c,.offset_stop
.offset_digit:
        add a,a
        rl c
        add a,a
        jr nc,.offset_digit
.offset_stop:
        jp nz,.low_part
        ld a,(hl)
        inc hl
        rla
        jr nc,.offset_digit
.low_part:
        inc c
        ret z
        ld b,c
        ld c,(hl)
        inc hl
        rr b
        rr c
        ld (.offset+1),bc
        jr nc,.long_match
        push hl
        ld h,b
        ld l,c
        add hl,de
        ldi
        ldi
        pop hl
        add a,a
        jr c,.new_offset

.literals:
        add a,a
        jr nc,.long_literals
        jp nz,.one_literal
        ld a,(hl)
        inc hl
        rla
        jr nc,.long_literals
.one_literal:
        ldi
        add a,a
        jr c,.new_offset

.same_offset:
        ld bc,1
        add a,a
        jr c,.same_stop
.same_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.same_digit
.same_stop:
        jp nz,.same_match
        ld a,(hl)
        inc hl
        rla
        jr nc,.same_digit
.same_match:
        push hl
        ld hl,(.offset+1)
        add hl,de
        ldir
        pop hl
        add a,a
        jr nc,.literals
        jp .new_offset

.long_literals:
        ld bc,1
.literal_digit:
        add a,a
        rl c
        rl b
        add a,a
        jr nc,.literal_digit
        jp nz,.copy_literals
        ld a,(hl)
        inc hl
        rla
        jr nc,.literal_digit
.copy_literals:
        ldir
        add a,a
        jp c,.new_offset
        jp .same_offset
