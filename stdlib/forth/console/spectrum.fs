\ The Spectrum's console: the ROM's current channel, and the keys that its interrupt reads.

code emit { char -- }
        ld a,l
        rst 10h
        ret
end-code

: cr ( -- ) 13 emit ;

code key? { -- flag }
        set 3,(iy+1)            ; FLAGS: letters, not keywords
        ld hl,0
        bit 5,(iy+1)            ; FLAGS: there is a new key
        ret z
        dec hl
        ret
end-code

\ Waits for the next interrupt.
code frame { -- }
        ei
        halt
        ret
end-code

private
code take-key { -- char }
        ld a,(23560)            ; LAST_K
        res 5,(iy+1)
        ld l,a
        ld h,0
        ret
end-code

: machine-key ( -- char ) begin key? 0= while frame repeat take-key ;

\ At build time nobody may be there to end a line.
: key-or-enter ( -- char ) 250 0 do key? if take-key unloop exit then frame loop 13 ;

12 constant delete-key
: rub-out ( -- ) 8 emit bl emit 8 emit ;

\ Ends the program as a failure.
code fail { -- }
        rst 8
        defb 19h                ; Q Parameter error
end-code

\ Starts afresh, where Forth is a guest of BASIC.
\ The call that follows has its return address where this one's is, so leaving Forth goes there.
code open-guest
        ld ix,data_stack
        ld (saved_stack),ix
        ld hl,first_here
        ld (dp),hl
        ld hl,first_latest
        ld (latest),hl
        ld hl,2
        ld (stream),hl
        ld (exit_sp),sp
        ret
end-code

code reopen-stream { -- }
        ld a,(stream)
        push ix
        call rom_chan_open
        pop ix
        ret
end-code

\ The same for `LET forth=USR`, where only RUN and CLEAR start afresh: they remove the variable.
code open-block
        bit 1,(iy+37h)          ; FLAGX: the variable being assigned does not exist
        call nz,open_guest
        call reopen_stream
        ld ix,(saved_stack)
        ld (exit_sp),sp
        ret
end-code

code close-block
        push ix
        pop de
        ld hl,data_stack
        or a
        sbc hl,de
        jr c,empty
        ld (saved_stack),de
        ld bc,1
        ret
empty:  rst 8
        defb 3                  ; 4 Out of memory, for want of "V Out of Stack"
end-code
