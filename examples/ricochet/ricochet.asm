; Ricochet: knock the wall down with a ball and a bat.
; O and P move the bat and SPACE serves, or use a Kempston joystick.

        include <keys.asm>
        include <random.asm>
        include <rom.asm>
        include <screen.asm>

; The court, in pixels. Its right edge is the first pixel outside it.
COURT_LEFT      equ 8
COURT_RIGHT     equ 248
COURT_TOP       equ 24
BALLS_PER_GAME  equ 3

        org 8000h

; The game plays itself until someone presses fire.
attract:
        call new_game
        ld bc,17*256+5
        ld hl,invitation
        ld a,COLOUR_CYAN
        call draw_text
.frame: call next_frame
        and JOY_FIRE
        jr nz,play
        call autopilot
        call move_bat
        call move_ball
        jr c,attract
        ld a,(bricks_left)
        or a
        jr nz,.frame
        jr attract

play:   call new_game
.serve: call next_frame         ; fire must be let go before it can serve
        and JOY_FIRE
        jr nz,.serve
.aim:   call next_frame
        push af
        call move_bat
        call serve
        pop af
        and JOY_FIRE
        jr z,.aim
.frame: call next_frame
        call move_bat
        call move_ball
        jr c,.lost
        ld a,(bricks_left)
        or a
        jr nz,.frame
        call flip_sprites
        call next_wall
        call serve
        call show_sprites
        jr .serve
.lost:  ld c,0
        call blip
        ld hl,balls
        dec (hl)
        push af
        call draw_panel
        pop af
        jr nz,.serve
        ld bc,17*256+11
        ld hl,game_over
        ld a,COLOUR_BRIGHT+COLOUR_YELLOW
        call draw_text
        ld b,150
.pause: halt
        djnz .pause
        jp attract

new_game:
        ld a,BALLS_PER_GAME
        ld (balls),a
        ld hl,0
        ld (score),hl
        ld a,BAT_CENTRED
        ld (bat_x),a
        call draw_court
        call first_wall
        call serve
        jp show_sprites

; Waits for the frame, moves the sprites before the beam reaches them, and gives the controls in A.
next_frame:
        halt
        call read_controls
        push af
        call flip_sprites
        call show_sprites
        pop af
        ret

; A short tone. A smaller C is higher, but 0 is the lowest.
blip:   push bc
        push de
        ld e,12
        xor a
.edge:  xor ULA_SPEAKER
        out (PORT_ULA),a
        ld b,c
.delay: djnz .delay
        dec e
        jr nz,.edge
        pop de
        pop bc
        ret

balls:          defb 0
invitation:     dz "O/P MOVE  SPACE STARTS"
game_over:      dz "GAME  OVER"

        include "ball.asm"
        include "bat.asm"
        include "court.asm"
        include "sprites.asm"
        include "text.asm"
        include "wall.asm"

        testcase "a frame's work fits in a frame"
        ld a,COURT_TOP+20
        ld (ball_y+1),a
        ld a,FASTEST
        ld (ball_speed),a
        call flip_sprites
        call show_sprites
        call move_ball
        expect tstates < 69888
        endtest

        end attract
