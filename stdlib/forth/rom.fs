\ Start-up where only code is loaded: a ROM, or a CP/M program.

private
\ Gives the data its first values, from the copy after the code.
code init-forth
        ld hl,data_start
        ld de,data_start+1
        ld bc,data_size-1
        ld (hl),0
        ldir
        ld hl,data_copy
        ld de,data_start
        ld bc,data_copy_size
        ldir
        ret
end-code

\ Runs the word at HL as the whole program.
code start-from-rom
        ld sp,return_stack
        ld ix,data_stack
        push hl
        call init_forth
        call open_console
        pop hl
        ld de,finish
        push de
        ld (exit_sp),sp
        jp (hl)
end-code
