; The keyboard and the Kempston joystick. Each routine changes only AF.

        include <ports.asm>
        include <sysvars.asm>

; For key_down: a half-row's port in the high byte, and the key's bit in the low.
KEY_CAPS        equ 0FE01h
KEY_Z           equ 0FE02h
KEY_X           equ 0FE04h
KEY_C           equ 0FE08h
KEY_V           equ 0FE10h
KEY_A           equ 0FD01h
KEY_S           equ 0FD02h
KEY_D           equ 0FD04h
KEY_F           equ 0FD08h
KEY_G           equ 0FD10h
KEY_Q           equ 0FB01h
KEY_W           equ 0FB02h
KEY_E           equ 0FB04h
KEY_R           equ 0FB08h
KEY_T           equ 0FB10h
KEY_1           equ 0F701h
KEY_2           equ 0F702h
KEY_3           equ 0F704h
KEY_4           equ 0F708h
KEY_5           equ 0F710h
KEY_0           equ 0EF01h
KEY_9           equ 0EF02h
KEY_8           equ 0EF04h
KEY_7           equ 0EF08h
KEY_6           equ 0EF10h
KEY_P           equ 0DF01h
KEY_O           equ 0DF02h
KEY_I           equ 0DF04h
KEY_U           equ 0DF08h
KEY_Y           equ 0DF10h
KEY_ENTER       equ 0BF01h
KEY_L           equ 0BF02h
KEY_K           equ 0BF04h
KEY_J           equ 0BF08h
KEY_H           equ 0BF10h
KEY_SPACE       equ 7F01h
KEY_SYMBOL      equ 7F02h
KEY_M           equ 7F04h
KEY_N           equ 7F08h
KEY_B           equ 7F10h

; NZ if the key in BC, such as KEY_SPACE, is down.
        section key_down, library
key_down:
        ld a,b
        in a,(PORT_ULA)
        cpl
        and c
        ret

; NZ if any key is down.
        section key_any, library
key_any:
        xor a
        in a,(PORT_ULA)
        cpl
        and 1Fh
        ret

; Waits until no key is down.
        section key_wait_release, library
key_wait_release:
        call key_any
        jr nz,key_wait_release
        ret

; Waits for a key to be typed, and gives its character in A. The ROM's interrupt must be running.
        section key_wait, library
key_wait:
        push hl
        ld hl,SYS_FLAGS
        set 3,(hl)              ; letters, not keywords
        res 5,(hl)
.no_key_yet:
        halt
        bit 5,(hl)
        jr z,.no_key_yet
        res 5,(hl)
        pop hl
        ld a,(SYS_LAST_K)
        ret

; A = the joystick's JOY_ bits; 0 if there is no interface. Call it soon after a HALT: without
; an interface, the port shows the screen's bytes while the picture is being drawn.
        section read_joystick, library
read_joystick:
        in a,(PORT_KEMPSTON)
        cp 20h                  ; an interface never sets the top three bits
        ret c
        xor a
        ret

; A = the JOY_ bits of the joystick, and of Q, A, O, P and SPACE.
        section read_controls, library
read_controls:
        push bc
        push de
        ld e,0
        ld bc,KEY_SPACE
        call .next_control
        ld bc,KEY_Q
        call .next_control
        ld bc,KEY_A
        call .next_control
        ld bc,KEY_O
        call .next_control
        ld bc,KEY_P
        call .next_control
        call read_joystick
        or e
        pop de
        pop bc
        ret
.next_control:
        call key_down
        add a,0FFh              ; carry unless it is zero
        rl e
        ret
