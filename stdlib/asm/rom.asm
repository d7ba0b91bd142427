; Entry points of the 48K ROM, which is also the 128K's ROM 1. Most need IY to be 5C3Ah.

; Restarts
ROM_START       equ 0000h   ; reset
ROM_ERROR       equ 0008h   ; stop with the report whose code, less one, is the next byte
ROM_PRINT_A     equ 0010h   ; print A on the current channel
ROM_CALCULATE   equ 0028h   ; run the calculator on the bytes that follow, up to 38h
ROM_MASK_INT    equ 0038h   ; the IM 1 handler: counts frames and reads the keyboard

; Keyboard and sound
ROM_KEY_SCAN    equ 028Eh   ; E = the key down or FFh, D = its shift; NZ if too many are
ROM_KEYBOARD    equ 02BFh   ; update SYS_LAST_K, as the interrupt does
ROM_BEEPER      equ 03B5h   ; DE = cycles, HL = 437500 / hertz - 30
ROM_BREAK_KEY   equ 1F54h   ; no carry if BREAK is down

; Tape
ROM_SA_BYTES    equ 04C2h   ; save DE bytes from IX with flag A
ROM_LD_BYTES    equ 0556h   ; with carry set, load DE bytes to IX with flag A; carry if good

; Screen and printing
ROM_CLS         equ 0D6Bh   ; clear the screen; leaves the lower screen open
ROM_CL_ALL      equ 0DAFh   ; clear the screen; leaves the upper screen open
ROM_CL_SC_ALL   equ 0DFEh   ; scroll the whole screen up a row
ROM_CL_LINE     equ 0E44h   ; clear the bottom B rows
ROM_CL_ADDR     equ 0E9Bh   ; HL = the address of row 24 - B
ROM_CHAN_OPEN   equ 1601h   ; make stream A the current channel
ROM_OUT_NUM_1   equ 1A1Bh   ; print BC, up to 9999
ROM_PR_STRING   equ 203Ch   ; print BC characters from DE
ROM_BORDER      equ 229Bh   ; set the border to A, for BASIC too
ROM_PIXEL_ADD   equ 22AAh   ; HL = the byte and A the bit of x = C, y = B, up from the bottom
ROM_PLOT_SUB    equ 22E5h   ; plot x = C, y = B, up from the bottom
ROM_DRAW_LINE   equ 24BAh   ; draw on by C across and B up, with signs E and D; changes HL'
ROM_FONT        equ 3D00h   ; eight bytes for each character from space on

; Calculator and memory
ROM_MAKE_ROOM   equ 1655h   ; open BC bytes in BASIC's memory at HL
ROM_RECLAIM_2   equ 19E8h   ; close BC bytes of it at HL
ROM_STACK_A     equ 2D28h   ; push A on the calculator's stack
ROM_STACK_BC    equ 2D2Bh   ; push BC
ROM_FP_TO_BC    equ 2DA2h   ; pop into BC; carry if too large
ROM_FP_TO_A     equ 2DD5h   ; pop into A; carry if too large
ROM_PRINT_FP    equ 2DE3h   ; pop and print
