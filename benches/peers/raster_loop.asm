; Endless, and the beam's hardest work: the colours and the border change all the time.
 org 8000h
 di
start: ld sp,5b00h
 ld b,96
fill: push hl
 push hl
 out (0feh),a
 inc a
 push hl
 push hl
 inc hl
 djnz fill
 jr start
