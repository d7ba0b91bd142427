; The bat, and the autopilot that works it when nobody is playing.

BAT_Y           equ 178
BAT_WIDTH       equ 32
BAT_SPEED       equ 4
BAT_CENTRED     equ 112

bat_x:          defb BAT_CENTRED
; How far along the bat the autopilot wants the ball.
autopilot_aim:  defb 8

; Moves the bat as the JOY_ bits in A say, within the court.
move_bat:
        ld hl,bat_x
        and JOY_LEFT+JOY_RIGHT
        cp JOY_LEFT
        jr z,.left
        cp JOY_RIGHT
        ret nz
        ld a,(hl)
        add a,BAT_SPEED
        cp COURT_RIGHT-BAT_WIDTH+1
        ret nc
        ld (hl),a
        ret
.left:  ld a,(hl)
        sub BAT_SPEED
        cp COURT_LEFT
        ret c
        ld (hl),a
        ret

; A = the JOY_ bits that take the bat under the ball.
autopilot:
        ld a,(bat_x)
        ld hl,autopilot_aim
        add a,(hl)
        ld b,a
        ld a,(ball_x+1)
        sub b
        ld b,a
        ld a,JOY_LEFT
        ret c
        ld a,b
        cp BAT_SPEED
        ld a,JOY_RIGHT
        ret nc
        xor a
        ret

        testcase "the bat stops at both walls"
        ld b,100
left:   ld a,JOY_LEFT
        call move_bat
        djnz left
        expect (bat_x) = COURT_LEFT
        ld b,100
right:  ld a,JOY_RIGHT
        call move_bat
        djnz right
        expect (bat_x) = COURT_RIGHT-BAT_WIDTH
        endtest

        testcase "O moves the bat left"
        press "{press o}"
        call next_frame
        call move_bat
        expect (bat_x) = BAT_CENTRED-BAT_SPEED
        endtest
