\ The resident v-Forth runs threaded code, by `inner` of vforth/machine-code.fs. Here is what its
\ code fields lead to, and the ways between that and native code, which keeps the same two stacks
\ in other registers.

private
code do-colon
        ld hl,(inner)
        dec hl
        ld (hl),b
        dec hl
        ld (hl),c
        ld (inner),hl
        inc de
        ld b,d
        ld c,e
        jp inner+4
end-code

code do-variable
        inc de
        push de
        jp inner+4
end-code

code do-constant
        ex de,hl
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        push de
        jp inner+4
end-code

code do-builds
        inc de
        inc de
        jp do_variable
end-code

\ The cell of <BUILDS holds the thread.
code do-does
        ld hl,(inner)
        dec hl
        ld (hl),b
        dec hl
        ld (hl),c
        ld (inner),hl
        ex de,hl
        inc hl
        ld c,(hl)
        inc hl
        ld b,(hl)
        inc hl
        jp inner+3
end-code

\ For a word with no such cell. The thread follows a call of this.
code do-created
        ld hl,(inner)
        dec hl
        ld (hl),b
        dec hl
        ld (hl),c
        ld (inner),hl
        pop bc
        jp do_variable
end-code

code resume-thread
        pop bc
        ld hl,0
        add hl,sp
        ld sp,ix
        ld (inner),hl
        jp inner+4
end-code

\ Calls DE. Meanwhile the return stack pointer's cell leads to free memory, for the sake of an
\ interrupt handler that runs threaded code.
code call-native
        ld ix,0
        add ix,sp
        ld hl,-128
        add hl,sp
        push hl
        ld hl,(inner)
        ex (sp),hl
        ld (inner),hl
        pop hl
        ld sp,hl
        push bc
        ld hl,resume_thread
        push hl
        ex de,hl
        jp (hl)
end-code

\ The data field's first cell is the native code's address.
code do-native
        ex de,hl
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        jp call_native
end-code

\ The same for a word whose data field is in use. The address follows a call of this.
code do-stub
        pop de
        dec de
        jp do_native
end-code

: lose-caller ( -- ) true abort" native code cannot be left so" ;

\ Runs machine code with a thread that comes back here. The cell `stray` guards the return address,
\ over which LEAVE would copy it.
code ~run-code ( pfa addr -- )
        ld hl,stray
        push hl
        ld hl,0
        add hl,sp
        ld sp,ix
        ld (inner),hl
        pop hl
        pop de
        dec de
        ld bc,thread
        jp (hl)
thread: defw field
field:  defw back
back:   ld de,done
        jp call_native
done:   pop hl
        pop hl
        pop hl
        ld de,stray
        or a
        sbc hl,de
        jr nz,lost
        pop hl
        push hl
        sbc hl,de
        ret nz
lost:   jp lose_caller
stray:  defw stray+2
        defw stray+4
        ld de,lose_caller
        jp call_native
end-code

: run-thread ( cfa -- ) dup 2 + swap @ ~run-code ;
: ~run-token ( cfa -- ) run-thread ;

code colon-code { -- addr }
        ld hl,do_colon
        ret
end-code

code variable-code { -- addr }
        ld hl,do_variable
        ret
end-code

code constant-code { -- addr }
        ld hl,do_constant
        ret
end-code

code builds-code { -- addr }
        ld hl,do_builds
        ret
end-code

code does-code { -- addr }
        ld hl,do_does
        ret
end-code

code created-code { -- addr }
        ld hl,do_created
        ret
end-code

code native-code { -- addr }
        ld hl,do_native
        ret
end-code

\ Only a Next has any.
: install-pages ( -- ) ;

public
\ Native code's loops are not where a thread would find them.
: execute ( cfa -- )
  dup @ ['] i @ = over @ ['] j @ = or abort" only a thread can EXECUTE that word" run-token ;
