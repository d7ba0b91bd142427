\ CP/M's console, through the BDOS.

private
code bdos { de function -- result }
        push ix
        ld c,l
        call 5
        pop ix
        ld l,a
        ld h,0
        ret
end-code

public
: emit ( char -- ) 2 bdos drop ;
: cr ( -- ) 13 emit 10 emit ;
: key? ( -- flag ) 0 11 bdos 0<> ;

private
: machine-key ( -- char ) begin 255 6 bdos dup 0= while drop repeat ;
synonym key-or-enter machine-key
8 constant delete-key
: rub-out ( -- ) 8 emit bl emit 8 emit ;

code open-console
        ret
end-code

code finish { -- }
        jp 0
end-code

synonym fail finish
