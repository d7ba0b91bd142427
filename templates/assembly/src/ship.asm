; The ship: a masked sprite that moves pixel by pixel.

SHIP_SIZE       equ 16
SHIP_SPEED      equ 2
SHIP_TOP        equ 16

; In this order, so that BC can take both.
ship_x:         defb 120
ship_y:         defb 96

ship_picture:   incpng "../pictures/ship.png", sprites, mask, shifts=4
; What the ship covers. A shifted copy is a byte wider.
behind_ship:    defs 4+SHIP_SIZE*(SHIP_SIZE/8+1)

show_ship:
        ld bc,(ship_x)
        ld de,SHIP_SIZE*256+SHIP_SIZE/8
        ld hl,ship_picture
        xor a
        call sprite_shift_4
        push hl
        ld hl,behind_ship
        call sprite_save
        pop hl
        jp sprite_draw

hide_ship:
        ld hl,behind_ship
        jp sprite_restore

; Moves the ship as the JOY_ bits in A say, within the screen.
move_ship:
        ld hl,ship_x
        ld de,256-SHIP_SIZE
        call move_along
        ld hl,ship_y
        ld de,SHIP_TOP*256+192-SHIP_SIZE
; Moves the coordinate at HL up to E by bit 0 of A, or down to D by bit 1. Shifts those bits out.
move_along:
        ld b,a
        ld a,(hl)
        srl b
        jr nc,.back
        cp e
        jr z,.back
        add a,SHIP_SPEED
.back:  srl b
        jr nc,.moved
        cp d
        jr z,.moved
        sub SHIP_SPEED
.moved: ld (hl),a
        ld a,b
        ret

        testcase "the ship moves right and up"
        ld a,JOY_RIGHT+JOY_UP
        call move_ship
        expect (ship_x) = 120+SHIP_SPEED, (ship_y) = 96-SHIP_SPEED
        endtest

        testcase "the ship stops at the edge"
        ld c,100
.again: ld a,JOY_LEFT+JOY_DOWN
        call move_ship
        dec c
        jr nz,.again
        expect (ship_x) = 0, (ship_y) = 192-SHIP_SIZE
        endtest
