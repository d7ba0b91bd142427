; The primitives as they work on the stack in memory, where IX points at the top cell.
;
; In all the run-time files a routine runs from one plain label to the next. It may fall into
; the next routine, but reaches any other only by JP or CALL.

push_a:         ld l,a
                ld h,0
push_hl:        dec ix
                dec ix
; Replaces the top cell.
put_hl:         ld (ix+0),l
                ld (ix+1),h
                ret

push_de:        dec ix
                dec ix
                ld (ix+0),e
                ld (ix+1),d
                ret

push_bc:        dec ix
                dec ix
                ld (ix+0),c
                ld (ix+1),b
                ret

pop_hl:         ld l,(ix+0)
                ld h,(ix+1)
stack_drop:     inc ix
                inc ix
                ret

pop_de:         ld e,(ix+0)
                ld d,(ix+1)
                inc ix
                inc ix
                ret

pop_bc:         ld c,(ix+0)
                ld b,(ix+1)
                inc ix
                inc ix
                ret

; Drops the top cell, and sets Z if it was zero.
pop_flag:       ld a,(ix+0)
                or (ix+1)
                inc ix
                inc ix
                ret

; Pops the top cell into DE and reads the next into HL.
take_two:       ld e,(ix+0)
                ld d,(ix+1)
                inc ix
                inc ix
get_hl:         ld l,(ix+0)
                ld h,(ix+1)
                ret

; Replaces the top cell with DE and pushes HL.
put_two:        ld (ix+0),e
                ld (ix+1),d
                jp push_hl

stack_dup_if_non_zero:
                ld a,(ix+0)
                or (ix+1)
                ret z
stack_dup:      call get_hl
                jp push_hl

stack_swap:     call take_two
                jp put_two

stack_over:     ld l,(ix+2)
                ld h,(ix+3)
                jp push_hl

stack_rot:      call pop_bc
                call take_two
                ld (ix+0),e
                ld (ix+1),d
                call push_bc
                jp push_hl

stack_pick:     call get_hl
                inc hl
                add hl,hl
                push ix
                pop de
                add hl,de
                jp fetch_and_put

stack_roll:     call pop_hl
                add hl,hl
                ld a,h
                or l
                ret z
                ld b,h
                ld c,l
                push ix
                pop de
                add hl,de
                ld e,(hl)
                inc hl
                ld d,(hl)
                push de
                ld d,h
                ld e,l
                dec hl
                dec hl
                lddr
                pop hl
                jp put_hl

stack_return_pick:
                call get_hl
                inc hl                  ; past this routine's return address
                add hl,hl
                add hl,sp
                jp fetch_and_put

stack_fetch:    call get_hl
fetch_and_put:  ld a,(hl)
                ld (ix+0),a
                inc hl
                ld a,(hl)
                ld (ix+1),a
                ret

stack_fetch_byte:
                call get_hl
                ld l,(hl)
                ld h,0
                jp put_hl

stack_store:    call pop_hl
                call pop_de
                ld (hl),e
                inc hl
                ld (hl),d
                ret

stack_add_store:
                call pop_hl
                call pop_de
                ld a,(hl)
                add a,e
                ld (hl),a
                inc hl
                ld a,(hl)
                adc a,d
                ld (hl),a
                ret

stack_store_byte:
                call pop_hl
                call pop_de
                ld (hl),e
                ret

stack_fill:     call pop_de
                ld a,e
                call pop_bc
                call pop_hl
                jp fill

stack_copy_up:  call pop_bc
                call pop_de
                call pop_hl
                jp copy_up

stack_copy_down:
                call pop_bc
                call pop_de
                call pop_hl
                jp copy_down

stack_port_in:  call pop_bc
                in a,(c)
                jp push_a

stack_port_out: call pop_bc
                call pop_de
                out (c),e
                ret

stack_execute:  call pop_hl
jump_hl:        jp (hl)

stack_pointer_fetch:
                push ix
                pop hl
                jp push_hl

stack_pointer_store:
                call get_hl
                push hl
                pop ix
                ret

stack_add:      call take_two
                add hl,de
                jp put_hl

stack_subtract: call take_two
                or a
                sbc hl,de
                jp put_hl

stack_negate:   call get_hl
                call negate_hl
                jp put_hl

stack_and:      call take_two
                ld a,l
                and e
                ld l,a
                ld a,h
                and d
                ld h,a
                jp put_hl

stack_or:       call take_two
                ld a,l
                or e
                ld l,a
                ld a,h
                or d
                ld h,a
                jp put_hl

stack_invert:   ld hl,0ffffh
                call push_hl
stack_xor:      call take_two
                ld a,l
                xor e
                ld l,a
                ld a,h
                xor d
                ld h,a
                jp put_hl

stack_double:   sla (ix+0)
                rl (ix+1)
                ret

stack_halve:    sra (ix+1)
                rr (ix+0)
                ret

stack_shift_left:
                call take_two
                call shift_left
                jp put_hl

stack_shift_right:
                call take_two
                call shift_right
                jp put_hl

stack_multiply: call take_two
                call multiply
                jp put_hl

stack_divide:   call take_two
                call divide
                jp put_two

stack_divide_unsigned:
                call take_two
                call divide_unsigned
                jp put_two

stack_multiply_wide:
                call take_two
                call multiply_wide
                jp put_two

stack_multiply_wide_unsigned:
                call take_two
                call multiply_wide_unsigned
                jp put_two

stack_divide_wide:
                call take_two
                ld c,(ix+2)
                ld b,(ix+3)
                call stack_drop
                call divide_wide
                jp put_two

stack_divide_wide_unsigned:
                call take_two
                ld c,(ix+2)
                ld b,(ix+3)
                call stack_drop
                call divide_wide_unsigned
                jp put_two

stack_add_wide: call pop_bc
                call pop_de
                ld l,(ix+2)
                ld h,(ix+3)
                add hl,de
                ld (ix+2),l
                ld (ix+3),h
                call get_hl
                adc hl,bc
                jp put_hl

stack_subtract_wide:
                call pop_bc
                call pop_de
                ld l,(ix+2)
                ld h,(ix+3)
                or a
                sbc hl,de
                ld (ix+2),l
                ld (ix+3),h
                call get_hl
                sbc hl,bc
                jp put_hl

; Each comparison leaves the flag -1 or 0.
stack_equal:    call take_two
                or a
                sbc hl,de
                ld a,h
                or l
                cp 1
put_carry:      sbc hl,hl
                jp put_hl

stack_not_equal:
                call take_two
                or a
                sbc hl,de
                ld a,h
                or l
                neg
                jp put_carry

stack_below:    call take_two
                or a
                sbc hl,de
                jp put_carry

stack_above:    call stack_swap
                jp stack_below

stack_greater:  call stack_swap
stack_less:     call take_two
                call is_less
                jp put_carry

; Sets carry if HL < DE, as signed numbers.
is_less:        ld a,h
                xor d
                rla
                ld a,h
                jr c,.unlike
                sbc hl,de
                ret
.unlike:        rla
                ret

start_loop:     call pop_de
                call pop_hl
                ex (sp),hl
                push de
                jp (hl)

; Each of these adds BC to the index under its return address, and sets carry to go round again.
step_crossing:  call advance_index
                or a
                sbc hl,de
                or a
                sbc hl,bc
                bit 7,b
                ret nz
                ccf
                ret

step_signed:    call advance_index
                call is_less
                bit 7,b
                ret z
                ccf
                ret

step_difference:
                call advance_index
                bit 7,b
                jr z,.compare
                ex de,hl
.compare:       or a
                sbc hl,de
                add hl,hl
                ret

; Leaves the new index in HL and the limit in DE.
advance_index:  ld hl,4
                add hl,sp
                ld a,(hl)
                add a,c
                ld (hl),a
                ld e,a
                inc hl
                ld a,(hl)
                adc a,b
                ld (hl),a
                ld d,a
                inc hl
                ld a,(hl)
                inc hl
                ld h,(hl)
                ld l,a
                ex de,hl
                ret
