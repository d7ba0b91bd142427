\ Start-up where only code is loaded: a ROM, or a CP/M program.

private
\ Gives the data its first values, from the copy after the code, and runs the word at HL.
code start-from-rom
        ld sp,return_stack
        push hl
        ld hl,data_start
        ld de,data_start+1
        ld bc,data_size-1
        ld (hl),0
        ldir
        ld hl,data_copy
        ld de,data_start
        ld bc,data_copy_size
        ldir
        ld ix,data_stack
        call open_console
        pop hl
        ld de,finish
        push de
        ld (exit_sp),sp
        jp (hl)
end-code
