\ What the compiler and the library share. src/forth/library/index.rs gives these files' form.

private
\ SP when Forth was entered; a RET from there leaves it.
variable exit-sp
\ The end of data space, and how far it may go.
variable dp
variable dp-limit
\ The newest header.
variable latest
\ IX when the data stack is empty.
variable empty-stack
\ µSource's output stream, and its IX between blocks.
create stream 2 ,
variable saved-stack
\ The block being loaded, and the digits after the point of the last number (-1 for no point).
variable blk
variable dpl
\ The wordlists that are searched first and added to, as headers/search.fs has them.
variable context
variable current
variable case-sensitive
\ SP at the innermost CATCH, and how many inputs are open.
variable handler
variable nesting
\ IX at a test's ->.
variable test-middle

\ A built program's layout. These have values only for CODE words, and only once it is known.
0 constant data-stack
0 constant return-stack
0 constant data-start
0 constant data-size
0 constant data-copy
0 constant data-copy-size
0 constant first-here
0 constant first-latest

code exit-forth
        ld sp,(exit_sp)
        ret
end-code

\ Moves to stacks of the program's own, since BASIC's is small and often slow.
code start
        pop hl
        ld (exit_sp),sp
        ld sp,return_stack
        ld ix,data_stack
        jp (hl)
end-code

\ The call that follows has its return address where this one's is, so leaving Forth goes there.
code open-test
        ld ix,data_stack
        ld (test_middle),ix
        ld (exit_sp),sp
        ret
end-code

code test-divide
        ld (test_middle),ix
        ret
end-code

\ Assembly calls a word between these two. BC, DE and HL become a new data stack, which takes 256
\ bytes of the machine stack, so that calls can nest and interrupts can make them.
code enter-forth
        ex (sp),ix
        push bc
        push de
        push hl
        push ix
        pop de
        ld ix,0
        add ix,sp
        ld hl,-256
        add hl,sp
        ld sp,hl
        ex de,hl
        jp (hl)
end-code

code leave-forth
        ld l,(ix+0)
        ld h,(ix+1)
        ld e,(ix+2)
        ld d,(ix+3)
        ld c,(ix+4)
        ld b,(ix+5)
        ld ix,262
        add ix,sp
        ld sp,ix
        pop ix
        ret
end-code

public
create base 10 ,
variable state  build-only
variable >in  build-only
