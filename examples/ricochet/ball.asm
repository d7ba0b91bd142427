; The ball moves at most a pixel a step, one axis at a time, and takes several steps a frame.

BALL_SIZE       equ 6
SLOWEST         equ 2
FASTEST         equ 4
LOST_Y          equ 192-BALL_SIZE

; Positions and velocities are in 256ths of a pixel, so the high byte is the pixel.
ball_x:         defw 0
ball_y:         defw 0
ball_dx:        defw 0
ball_dy:        defw 0
ball_speed:     defb SLOWEST

heading macro degrees
        defw int (256*sin (degrees*pi/180)+0.5), -int (256*cos (degrees*pi/180)+0.5)
        endm

; The way that the ball leaves each part of the bat, from left to right.
headings:
        heading -60
        heading -45
        heading -30
        heading -15
        heading 15
        heading 30
        heading 45
        heading 60

; Puts the ball on the bat, ready to leave it.
serve:  ld a,(bat_x)
        add a,(BAT_WIDTH-BALL_SIZE)/2
        ld (ball_x+1),a
        ld a,BAT_Y-BALL_SIZE
        ld (ball_y+1),a
        ld a,5
; Sends the ball on heading A.
set_heading:
        add a,a
        add a,a
        ld e,a
        ld d,0
        ld hl,headings
        add hl,de
        ld de,ball_dx
        ld bc,4
        ldir
        ret

; Moves the ball for one frame. Carry if it has been lost.
move_ball:
        ld a,(ball_speed)
.step:  push af
        ld ix,ball_x
        call step_axis
        ld ix,ball_y
        call step_axis
        call bounce_off_bat
        ld a,(ball_y+1)
        cp LOST_Y
        jr nc,.lost
        pop af
        dec a
        jr nz,.step
        or a
        ret
.lost:  pop af
        scf
        ret

; Takes a step on the axis whose position IX points to, or turns back from what is in the way.
step_axis:
        ld l,(ix+0)
        ld h,(ix+1)
        ld e,(ix+ball_dx-ball_x)
        ld d,(ix+ball_dx-ball_x+1)
        push hl
        push de
        add hl,de
        ld (ix+0),l
        ld (ix+1),h
        call collide
        pop de
        pop hl
        ret nc
        ld (ix+0),l
        ld (ix+1),h
        xor a
        ld h,a
        ld l,a
        sbc hl,de
        ld (ix+ball_dx-ball_x),l
        ld (ix+ball_dx-ball_x+1),h
        ret

; Carry if the ball is outside the court, or is on a brick, which breaks.
collide:
        ld a,(ball_y+1)
        ld b,a
        cp COURT_TOP
        ret c
        ld a,(ball_x+1)
        ld c,a
        cp COURT_LEFT
        ret c
        cp COURT_RIGHT-BALL_SIZE+1
        ccf
        ret c
        call .edge
        ret c
        ld a,b
        add a,BALL_SIZE-1
        ld b,a
.edge:  call break_brick
        ret c
        push bc
        ld a,c
        add a,BALL_SIZE-1
        ld c,a
        call break_brick
        pop bc
        ret

; If the ball is falling onto the bat, sends it up at an angle that depends on where it lands.
bounce_off_bat:
        ld a,(ball_dy+1)
        rla
        ret c
        ld a,(ball_y+1)
        sub BAT_Y-BALL_SIZE
        cp 4
        ret nc
        ld a,(ball_x+1)
        add a,BALL_SIZE-1
        ld hl,bat_x
        sub (hl)
        cp BAT_WIDTH+BALL_SIZE-1
        ret nc
        ld h,a                  ; 37 places, shared among 8 headings
        ld e,56
        call multiply_8
        ld a,h
        call set_heading
        ld a,BAT_WIDTH-4
        call random_below
        ld (autopilot_aim),a
        ld c,90
        jp blip

place_ball macro across,down,drift,fall
        ld hl,256*(across)
        ld (ball_x),hl
        ld hl,256*(down)
        ld (ball_y),hl
        ld hl,drift
        ld (ball_dx),hl
        ld hl,fall
        ld (ball_dy),hl
        endm

        testcase "the ball turns back from the side"
        place_ball COURT_LEFT,150,-256,0
        call move_ball
        expect nc, word(ball_dx) = 256, (ball_x+1) = COURT_LEFT+1
        endtest

        testcase "the bat's right end sends the ball sharply right"
        place_ball BAT_CENTRED+BAT_WIDTH-1,BAT_Y-BALL_SIZE,0,256
        call bounce_off_bat
        expect word(ball_dx) = 222, word(ball_dy) = 65536-128
        endtest

        testcase "a ball that misses the bat is lost"
        place_ball COURT_LEFT,LOST_Y-1,0,256
        call move_ball
        expect carry
        endtest
