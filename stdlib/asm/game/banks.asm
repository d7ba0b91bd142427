; The 128K's paging. Port 7FFDh cannot be read, so BANKM holds its value. The stack must be below
; C000h. The routines change only AF unless they say otherwise.
;
; An interrupt handler may change the screen, and may page if it pages back. Holding interrupts off
; would lose one that came meanwhile. Instead each bit of BANKM is changed by a single instruction, and
; the port is written again if a handler has changed BANKM since it was read.

        include <ports.asm>
        include <sysvars.asm>
        include <game/canvas.asm>

; Pages bank A (0-7) in at C000h. A = the bank that was there.
        section bank_select, paging, library
bank_select:
        push bc
        push hl
        ld hl,SYS_BANKM
        ld b,(hl)
        res 0,(hl)
        rra
        jr nc,.bank_select_bit_1
        set 0,(hl)
.bank_select_bit_1:
        res 1,(hl)
        rra
        jr nc,.bank_select_bit_2
        set 1,(hl)
.bank_select_bit_2:
        res 2,(hl)
        rra
        jr nc,.bank_select_chosen
        set 2,(hl)
.bank_select_chosen:
        ld a,b
        and 7
bank_write:
        push af                 ; the others join here, with HL at BANKM and BC and HL pushed
        ld bc,PORT_PAGING
.bank_select_again:
        ld a,(hl)
        out (c),a
        cp (hl)
        jr nz,.bank_select_again
        pop af
        pop hl
        pop bc
        ret

; Calls the routine at IX with bank A paged in, then pages the old bank back. BC, DE and HL go to
; the routine, and every register comes back from it.
        section bank_call, unpaged, library
bank_call:
        call bank_select
        push af
        call .bank_call_routine
        ex (sp),hl
        push af
        ld a,h
        call bank_select
        pop af
        pop hl
        ret
.bank_call_routine:
        jp (ix)

; Selects bank 0, the normal screen and BASIC's ROM, whatever BANKM held. After USR 0 it is wrong.
        section bank_reset, library
bank_reset:
        push bc
        push hl
        ld hl,SYS_BANKM
        ld (hl),PAGING_ROM_48
        jp bank_write

; Shows the screen in bank 7.
        section bank_show_shadow, library
bank_show_shadow:
        push bc
        push hl
        ld hl,SYS_BANKM
        set 3,(hl)
        jp bank_write

; Shows the screen at 4000h.
        section bank_show_normal, library
bank_show_normal:
        push bc
        push hl
        ld hl,SYS_BANKM
        res 3,(hl)
        jp bank_write

; Shows the other screen, and makes the one that is now hidden the canvas. Bank 7 must be paged in
; while anything is drawn on the shadow screen.
        section bank_flip, library
bank_flip:
        ld a,(SYS_BANKM)
        and PAGING_SHADOW
        ld a,40h
        jr z,.bank_flip_hidden
        ld a,0C0h
.bank_flip_hidden:
        ld (canvas_page),a
        jp z,bank_show_shadow
        jp bank_show_normal

; NZ if paging works: not on a 48K, nor once it is locked. All memory is left as it was, and the
; stack may be anywhere.
        section bank_detect, unpaged, library
bank_detect:
        push bc
        push de
        push hl
        ld a,i
        jp pe,.bank_detect_known
        ld a,i                  ; an NMOS Z80 says "disabled" if an interrupt comes just then
.bank_detect_known:
        di
        push af
        ld bc,PORT_PAGING
        ld hl,0C000h
        ld a,(SYS_BANKM)
        ld d,a
        xor 1                   ; no-mutate: any other bank will do
        ld e,a
        ld a,(hl)
        out (c),e
        inc (hl)
        out (c),d
        sub (hl)                ; -1 if that was the same memory
        out (c),e
        dec (hl)
        out (c),d
        ld b,a
        pop af
        jp po,.bank_detect_answer
        ei
.bank_detect_answer:
        inc b
        pop hl
        pop de
        pop bc
        ret
