\ The words that threaded code runs most, in its own registers. In a resident system, the code field
\ of NAME leads to ^NAME, and the word is immediate only if that is.

private
\ A decompiler knows a colon definition by the code field of `:`, so that must be one.
: (:) ( "name" -- ) : ;
create colon-field ' (:) , ' ;s ,  field-of :
synonym ^: do-colon

code ^lit
        ld a,(bc)
        ld l,a
        inc bc
        ld a,(bc)
        ld h,a
        inc bc
        jp inner+3
end-code

code ^execute
        pop hl
        jp inner+10
end-code

code ^;s
        ld hl,(inner)
        ld c,(hl)
        inc hl
        ld b,(hl)
        inc hl
        ld (inner),hl
        jp inner+4
end-code

synonym ^exit ^;s

\ An offset counts from its own cell.
code do-branch
        ld a,(bc)
        ld l,a
        inc bc
        ld a,(bc)
        ld h,a
        dec bc
        add hl,bc
        ld b,h
        ld c,l
        jp inner+4
end-code

synonym ^branch do-branch

code ^0branch
        pop hl
        ld a,h
        or l
        jp z,do_branch
        inc bc
        inc bc
        jp inner+4
end-code

\ The index is on top of the return stack, and the limit under it.
code do-do
        ld hl,(inner)
        ld de,-4
        add hl,de
        ld (inner),hl
        pop de
        ld (hl),e
        inc hl
        ld (hl),d
        inc hl
        pop de
        ld (hl),e
        inc hl
        ld (hl),d
        jp inner+4
end-code

synonym ^(do) do-do

code ^(?do)
        pop de
        pop hl
        or a
        sbc hl,de
        jp z,do_branch
        add hl,de
        push hl
        push de
        inc bc
        inc bc
        jp do_do
end-code

\ Adds DE to the index.
code do-step
        ld hl,(inner)
        ld a,(hl)
        add a,e
        ld (hl),a
        ld e,a
        inc hl
        ld a,(hl)
        adc a,d
        ld (hl),a
        inc hl
        bit 7,d
        ld d,a
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        jr nz,down
        ex de,hl
down:   or a
        sbc hl,de
        jp m,do_branch
        ld hl,(inner)
        ld de,4
        add hl,de
        ld (inner),hl
        inc bc
        inc bc
        jp inner+4
end-code

code ^(loop)
        ld de,1
        jp do_step
end-code

code ^(+loop)
        pop de
        jp do_step
end-code

code ^leave
        ld hl,(inner)
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld (hl),e
        inc hl
        ld (hl),d
        jp inner+4
end-code

code ^i
        ld de,(inner)
        dec de
        jp do_constant
end-code

synonym ^r ^i

code ^j
        ld de,(inner)
        inc de
        inc de
        inc de
        jp do_constant
end-code

code ^>r
        pop de
        ld hl,(inner)
        dec hl
        dec hl
        ld (inner),hl
        ld (hl),e
        inc hl
        ld (hl),d
        jp inner+4
end-code

code ^r>
        ld hl,(inner)
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld (inner),hl
        push de
        jp inner+4
end-code

code ^rp@
        ld hl,(inner)
        jp inner+3
end-code

code ^sp@
        ld hl,0
        add hl,sp
        jp inner+3
end-code

\ A stack must stay out of the last 8K, which may be paged at any time.
code check-pointer
        ld a,h
        cp 0e0h
        ret c
        ld de,misplace_stack
        jp call_native
end-code

code ^rp!
        pop hl
        call check_pointer
        ld (inner),hl
        jp inner+4
end-code

code ^sp!
        pop hl
        call check_pointer
        ld sp,hl
        jp inner+4
end-code

code ^dup
        pop hl
        push hl
        jp inner+3
end-code

code ^drop
        pop hl
        jp inner+4
end-code

code ^swap
        pop hl
        ex (sp),hl
        jp inner+3
end-code

code ^over
        pop de
        pop hl
        push hl
        jp inner+2
end-code

code ^rot
        pop de
        pop hl
        ex (sp),hl
        jp inner+2
end-code

code ^2dup
        pop hl
        pop de
        push de
        push hl
        jp inner+2
end-code

code ^2drop
        pop hl
        pop hl
        jp inner+4
end-code

code ^?dup
        pop hl
        push hl
        ld a,h
        or l
        jp z,inner+4
        jp inner+3
end-code

synonym ^-dup ^?dup

code ^+
        pop de
        pop hl
        add hl,de
        jp inner+3
end-code

code ^-
        pop de
        pop hl
        or a
        sbc hl,de
        jp inner+3
end-code

code ^1+
        pop hl
        inc hl
        jp inner+3
end-code

code ^1-
        pop hl
        dec hl
        jp inner+3
end-code

code ^2+
        pop hl
        inc hl
        inc hl
        jp inner+3
end-code

synonym ^cell+ ^2+

code ^2*
        pop hl
        add hl,hl
        jp inner+3
end-code

synonym ^cells ^2*

code ^2/
        pop hl
        sra h
        rr l
        jp inner+3
end-code

code ^and
        pop de
        pop hl
        ld a,l
        and e
        ld l,a
        ld a,h
        and d
        ld h,a
        jp inner+3
end-code

code ^or
        pop de
        pop hl
        ld a,l
        or e
        ld l,a
        ld a,h
        or d
        ld h,a
        jp inner+3
end-code

code ^xor
        pop de
        pop hl
        ld a,l
        xor e
        ld l,a
        ld a,h
        xor d
        ld h,a
        jp inner+3
end-code

code push-carry
        ld hl,0
        rl l
        jp inner+3
end-code

code ^0=
        pop hl
        ld a,h
        or l
        sub 1
        jp push_carry
end-code

code ^0<
        pop hl
        add hl,hl
        jp push_carry
end-code

code ^=
        pop de
        pop hl
        or a
        sbc hl,de
        ld a,h
        or l
        sub 1
        jp push_carry
end-code

code ^u<
        pop de
        pop hl
        or a
        sbc hl,de
        jp push_carry
end-code

\ Whether HL is less than DE.
code push-less
        or a
        sbc hl,de
        ld a,h
        jp po,signed
        cpl
signed: rla
        jp push_carry
end-code

code ^<
        pop de
        pop hl
        jp push_less
end-code

code ^>
        pop hl
        pop de
        jp push_less
end-code

code ^@
        pop hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        push de
        jp inner+4
end-code

code ^c@
        pop hl
        ld l,(hl)
        ld h,0
        jp inner+3
end-code

\ Clears carry if HL may be in the system, which lies between BASIC and the floor.
code locate-store
        ld a,(floor+1)
        cp h
        ret c
        ld a,h
        cp 5dh
        ret
end-code

code store-cell
        pop hl
        call locate_store
        jr c,store
        push hl
        ld de,guarded_store
        jp call_native
store:  pop de
        ld (hl),e
        inc hl
        ld (hl),d
        jp inner+4
end-code

synonym ^! store-cell

code ^c!
        pop hl
        pop de
        call locate_store
        jr nc,guard
        ld (hl),e
        jp inner+4
guard:  inc hl
        ld d,(hl)
        dec hl
        push de
        push hl
        jp store_cell
end-code

code ^+!
        pop hl
        pop de
        push hl
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        add hl,de
        ex (sp),hl
        push hl
        jp store_cell
end-code

synonym ^compile compile-next
