; The ball and the bat are drawn by XOR, so drawing them again takes them away.

SPRITE_HEIGHT   equ 6

; Where they are on the screen.
shown_ball:     defw 0
shown_bat_x:    defb 0

; Draws the sprites where they now are.
show_sprites:
        ld a,(ball_x+1)
        ld l,a
        ld a,(ball_y+1)
        ld h,a
        ld (shown_ball),hl
        ld a,(bat_x)
        ld (shown_bat_x),a
; Draws the sprites where they were last shown.
flip_sprites:
        ld bc,(shown_ball)
        ld de,ball_sprite
        call flip_sprite
        ld a,(shown_bat_x)
        ld de,bat_sprites
        ld b,BAT_WIDTH/8
.piece: push bc
        push af
        ld b,BAT_Y
        ld c,a
        call flip_sprite
        pop af
        pop bc
        add a,8
        djnz .piece
        ret

; Flips the sprite at DE, a byte wide, at x = C, y = B. Leaves DE after it.
flip_sprite:
        call pixel_address
        ld a,c
        and 7
        ld c,a
        ld b,SPRITE_HEIGHT
.line:  push bc
        ld a,(de)
        inc de
        ld b,c
        ld c,0
        inc b
        jr .count
.shift: srl a
        rr c
.count: djnz .shift
        xor (hl)
        ld (hl),a
        inc l
        ld a,c
        xor (hl)
        ld (hl),a
        dec l
        call line_below
        pop bc
        djnz .line
        ret

ball_sprite:    incpng "pictures/sprites.png", sprites, width=8, count=1
bat_sprites:    incpng "pictures/sprites.png", sprites, width=8, x=8

        testcase "a sprite is shifted across two bytes, and leaves no trace"
        ld bc,5
        ld de,ball_sprite
        call flip_sprite
        expect bytes(4000h,2) = [00000011b,11000000b]
        ld bc,5
        ld de,ball_sprite
        call flip_sprite
        expect bytes(4000h,2) = [0,0]
        endtest
