; Shows a picture that is kept packed in one bank, while an interrupt plays music from another.

        include <im2.asm>
        include <zx0.asm>
        include <game/ay.asm>
        include <game/banks.asm>

PICTURE_BANK    equ 1
MUSIC_BANK      equ 3

; The stack, the interrupt and all that pages must stay below C000h.
        org 8000h
start:  call bank_reset
        xor a
        out (0FEh),a
        call show_title
        ld hl,interrupt
        call im2_start
.frame: halt                    ; the game goes here
        jr .frame

show_title:
        ld a,PICTURE_BANK
        ld ix,unpack_title
        jp bank_call

interrupt:
        ld a,MUSIC_BANK
        ld ix,play_frame
        jp bank_call

        testcase "the bank is as it was after the title"
        ld a,4
        call bank_select
        call show_title
        xor a
        call bank_select
        expect a = 4
        endtest

        section pictures, bank PICTURE_BANK
unpack_title:
        ld hl,title
        ld de,4000h
        jp unzx0

title:  incpng "../pictures/title.png", screen, zx0

        include "music.asm"
