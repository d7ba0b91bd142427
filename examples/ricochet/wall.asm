; The wall: a grid of bricks, each three cells wide and one high.

WALL_TOP_ROW    equ 5
WALL_ROWS       equ 8
WALL_COLUMNS    equ 10
BRICK_CELLS     equ 3

; Each brick's attribute, or 0 where there is none.
bricks:         defs WALL_ROWS*WALL_COLUMNS
bricks_left:    defb 0
next_plan:      defw plans

; A letter is a brick's colour: Blue, Red, Magenta, Green, Cyan, Yellow or White.
colour_letters: defm ".BRMGCYW"
plans:
        defm "RRRRRRRRRR"
        defm "RRRRRRRRRR"
        defm "YYYYYYYYYY"
        defm "YYYYYYYYYY"
        defm "GGGGGGGGGG"
        defm "GGGGGGGGGG"
        defm "CCCCCCCCCC"
        defm "MMMMMMMMMM"

        defm "....WW...."
        defm "...YYYY..."
        defm "..RRRRRR.."
        defm ".MMMMMMMM."
        defm ".MMMMMMMM."
        defm "..RRRRRR.."
        defm "...YYYY..."
        defm "....WW...."

        defm "CC.GGGG.CC"
        defm "CC.G..G.CC"
        defm "BB.GYYG.BB"
        defm "BB.GYYG.BB"
        defm "CC.G..G.CC"
        defm "CC.GGGG.CC"
        defm ".........."
        defm "WWWW..WWWW"
plans_end:

first_wall:
        ld a,SLOWEST
        ld (ball_speed),a
        ld hl,plans
        jr build_wall

; After the last plan comes the first again, with a faster ball.
next_wall:
        ld hl,(next_plan)
        ld de,plans_end
        or a
        sbc hl,de
        add hl,de
        jr nz,build_wall
        ld hl,plans
        ld a,(ball_speed)
        cp FASTEST
        adc a,0
        ld (ball_speed),a
; Builds and draws the wall whose plan is at HL.
build_wall:
        xor a
        ld (bricks_left),a
        ld de,bricks
        ld b,WALL_TOP_ROW
.row:   ld c,1
.brick: ld a,(hl)
        inc hl
        call colour_of_letter
        ld (de),a
        inc de
        or a
        call nz,add_brick
        ld a,c
        add a,BRICK_CELLS
        ld c,a
        cp 1+WALL_COLUMNS*BRICK_CELLS
        jr nz,.brick
        inc b
        ld a,b
        cp WALL_TOP_ROW+WALL_ROWS
        jr nz,.row
        ld (next_plan),hl
        ret

; A = the attribute for the plan's letter in A.
colour_of_letter:
        push bc
        push hl
        ld hl,colour_letters+7
        ld bc,8
        cpdr
        ld a,c
        pop hl
        pop bc
        or a
        ret z
        or COLOUR_BRIGHT
        ret

; Counts and draws a brick of attribute A at row B, column C.
add_brick:
        push de
        push hl
        ld hl,bricks_left
        inc (hl)
        ld de,brick_tiles
        call draw_brick
        pop hl
        pop de
        ret

; Draws the three tiles at DE in attribute A, from row B, column C.
draw_brick:
        push bc
        rept BRICK_CELLS
        call draw_tile
        inc c
        endm
        pop bc
        ret

; If there is a brick at the pixel x = C, y = B, breaks it and sets carry. Keeps BC.
break_brick:
        ld a,b
        sub WALL_TOP_ROW*8
        cp WALL_ROWS*8
        ret nc
        push bc
        rrca
        rrca
        rrca
        and WALL_ROWS-1
        ld b,a
        ld a,c
        sub COURT_LEFT
        ld c,-1
.count: inc c
        sub BRICK_CELLS*8
        jr nc,.count
        ld h,b                  ; B and C are now the brick's row and column in the wall
        ld e,WALL_COLUMNS
        call multiply_8
        ld e,c
        ld d,0
        add hl,de
        ld de,bricks
        add hl,de
        ld a,(hl)
        or a
        call nz,remove_brick
        pop bc
        ret

; Removes the brick at HL, in row B and column C of the wall, and sets carry.
remove_brick:
        ld (hl),0
        ld hl,bricks_left
        dec (hl)
        ld a,WALL_ROWS          ; the higher the row, the more it scores
        sub b
        call add_score
        ld a,b
        add a,WALL_TOP_ROW
        ld b,a
        ld a,c
        add a,a
        add a,c
        inc a
        ld c,a
        ld de,blank_tiles
        ld a,COURT_COLOUR
        call draw_brick
        ld a,b
        add a,a
        add a,a
        ld c,a
        call blip
        call draw_score
        scf
        ret

brick_tiles:    incpng "pictures/brick.png", tiles
blank_tiles:
        rept BRICK_CELLS*8
        defb 0
        endm

        testcase "a brick breaks once, and the top row scores 80"
        call first_wall
        ld bc,(WALL_TOP_ROW*8+7)*256+COURT_LEFT+24
        call break_brick
        expect carry, (bricks_left) = 79, bytes(bricks,3) = [42h,0,42h], word(score) = 8
        call break_brick
        expect nc, (bricks_left) = 79
        endtest

        testcase "the ball is faster when the walls come round again"
        call first_wall
        call next_wall
        expect (bricks_left) = 40, (ball_speed) = SLOWEST
        call next_wall
        call next_wall
        expect (bricks_left) = 80, (ball_speed) = SLOWEST+1
        endtest
