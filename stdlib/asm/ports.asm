; Ports, and what their bits mean.

PORT_ULA        equ 0FEh    ; out: border, MIC and speaker; in: a half-row of keys, and EAR
PORT_KEMPSTON   equ 1Fh     ; in: the JOY_ bits
PORT_PAGING     equ 7FFDh   ; 128K, out: the bank at C000h, and the PAGING_ bits
PORT_AY_SELECT  equ 0FFFDh  ; 128K, out: choose a sound register; in: its value
PORT_AY_DATA    equ 0BFFDh  ; 128K, out: set it
PORT_NEXTREG    equ 243Bh   ; Next, out: choose a register
PORT_NEXTDATA   equ 253Bh   ; Next: its value

ULA_MIC         equ 08h
ULA_SPEAKER     equ 10h
ULA_EAR         equ 40h

JOY_RIGHT       equ 01h
JOY_LEFT        equ 02h
JOY_DOWN        equ 04h
JOY_UP          equ 08h
JOY_FIRE        equ 10h

PAGING_SHADOW   equ 08h     ; show the screen in bank 7
PAGING_ROM_48   equ 10h
PAGING_LOCK     equ 20h     ; ignore the port until a reset
