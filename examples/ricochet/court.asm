; The scenery: stars, the court's frame, and the panel with the title and the score.

COURT_COLOUR    equ COLOUR_BRIGHT+COLOUR_WHITE
FRAME_COLOUR    equ COLOUR_BRIGHT+COLOUR_CYAN+COLOUR_PAPER*COLOUR_BLUE
STARS           equ 40

; Tens of points, as four decimal digits.
score:          defw 0

draw_court:
        ld a,COURT_COLOUR
        call clear_screen
        ld e,STARS
.star:  ld a,BAT_Y-COURT_TOP
        call random_below
        add a,COURT_TOP
        ld b,a
        ld a,255
        call random_below
        ld c,a
        call plot_pixel
        dec e
        jr nz,.star
        ld a,FRAME_COLOUR
        ld bc,2*256+31
.top:   ld de,beam_tile
        call draw_tile
        dec c
        jr nz,.top
        ld de,corner_tile
        call .pair
.side:  inc b
        ld de,post_tile
        call .pair
        ld a,b
        cp 23
        ld a,FRAME_COLOUR
        jr nz,.side
        ld bc,8
        ld hl,title
        call draw_large_text
        ld bc,0
        ld hl,score_heading
        ld a,COLOUR_CYAN
        call draw_text
        ld bc,27
        ld hl,balls_heading
        ld a,COLOUR_CYAN
        call draw_text
        jr draw_panel
.pair:  ld c,0
        push de
        call draw_tile
        pop de
        ld c,31
        jp draw_tile

draw_panel:
        ld bc,1*256+31
.ball:  ld a,(balls)
        add a,c
        cp 32
        ld de,blank_tiles
        jr c,.draw
        ld de,spare_ball_tile
.draw:  ld a,COURT_COLOUR
        call draw_tile
        dec c
        ld a,c
        cp 31-BALLS_PER_GAME
        jr nz,.ball
draw_score:
        ld bc,1*256
        ld a,(score+1)
        call .digits
        ld a,(score)
        call .digits
        xor a
        jr .digit
.digits:
        push af
        rrca
        rrca
        rrca
        rrca
        call .digit
        pop af
.digit: and 0Fh
        add a,'0'
        ld e,COURT_COLOUR
        jp draw_character

; Adds A tens of points, where A is 1 to 9.
add_score:
        ld hl,score
        add a,(hl)
        daa
        ld (hl),a
        inc hl
        ld a,0
        adc a,(hl)
        daa
        ld (hl),a
        ret

title:          dz "RICOCHET"
score_heading:  dz "SCORE"
balls_heading:  dz "BALLS"

court_tiles:    incpng "pictures/court.png", tiles
beam_tile       equ court_tiles
post_tile       equ court_tiles+8
corner_tile     equ court_tiles+16
spare_ball_tile equ court_tiles+24

        testcase "the score carries in decimal"
        ld hl,0996h
        ld (score),hl
        ld a,7
        call add_score
        expect word(score) = 1003h
        endtest
