\ Forth 2012: the Exception word set, and the words that end a program or can fail.

private
\ The address and length of the text of the last ABORT".
create abort-text 0 , 0 ,

: uncaught ( n -- )
  dup -2 = if drop abort-text 2@ type else ." Exception " decimal . then cr fail ;  hosted

public
code catch
        ld l,(ix+0)
        ld h,(ix+1)
        inc ix
        inc ix
        push ix
        ld de,(nesting)
        push de
        ld de,(handler)
        push de
        ld (handler),sp
        call run
        pop de
        ld (handler),de
        pop de
        pop de
        dec ix
        dec ix
        ld (ix+0),0
        ld (ix+1),0
        ret
run:    jp (hl)
end-code

code throw
        ld e,(ix+0)
        ld d,(ix+1)
        ld a,d
        or e
        jr nz,raise
        inc ix
        inc ix
        ret
raise:  ld hl,(handler)
        ld a,h
        or l
        jp z,uncaught
        ld sp,hl
        pop hl
        ld (handler),hl
        pop hl
        ld (nesting),hl
        pop ix
        dec ix
        dec ix
        ld (ix+0),e
        ld (ix+1),d
        ret
end-code

: abort ( -- ) -1 throw ;
: quit ( -- ) exit-forth ;  effect 0 0
: bye ( -- ) exit-forth ;  effect 0 0  hosted

: allot ( n -- ) dup 0> over unused u> and if -8 throw then dp +! ;  lays-out
: , ( x -- ) here 2 allot ! ;  lays-out
: c, ( char -- ) here 1 allot c! ;  lays-out

private
\ THROW, in a built program that has no CATCH.
: throw-uncaught ( n -- ) dup if uncaught else drop then ;
: abort-with-text ( addr u -- ) abort-text 2! -2 throw ;
: unset-action ( -- ) -257 throw ;
\ What the token of a word that needs the compiler does in a built program.
: lost-action ( -- ) -21 throw ;
