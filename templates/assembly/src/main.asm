; Fly the ship with Q, A, O and P, or a Kempston joystick.

        include <keys.asm>
        include <screen.asm>
        include <game/sprites.asm>
        include <game/text.asm>

        org 8000h
start:  ld a,COLOUR_BRIGHT+COLOUR_YELLOW
        call clear_screen
        ld hl,title
        call text_string
.frame: call show_ship
        halt                    ; what follows is done before the beam comes to it
        call hide_ship
        call read_controls
        call move_ship
        jr .frame

title:  dz TEXT_CODE_COLOUR,COLOUR_CYAN,TEXT_CODE_AT,0,7,"Q A O P fly the ship"

        include "ship.asm"
