\ The serial board's console: a 6850 ACIA at ports 80h and 81h, polled.

code emit { char -- }
wait:   in a,(80h)
        and 2                   ; the transmitter is empty
        jr z,wait
        ld a,l
        out (81h),a
        ret
end-code

: cr ( -- ) 13 emit 10 emit ;

code key? { -- flag }
        in a,(80h)
        rra                     ; a byte has arrived
        sbc hl,hl
        ret
end-code

private
code machine-key { -- char }
wait:   in a,(80h)
        rra
        jr nc,wait
        in a,(81h)
        ld l,a
        ld h,0
        ret
end-code

synonym key-or-enter machine-key
8 constant delete-key
: rub-out ( -- ) 8 emit bl emit 8 emit ;

code open-console
        di
        ld a,3                  ; master reset
        out (80h),a
        ld a,16h                ; clock / 64, 8 bits, no parity, no interrupts
        out (80h),a
        ret
end-code

code finish { -- }
        di
        halt
end-code

synonym fail finish
