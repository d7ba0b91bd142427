\ µSource Forth, table by table as in its manual. True is 1, and `.` prints no space.
\ A dictionary holds its own copy of each of these that it uses, so none may need the compiler
\ or any variable but those that lie just below the dictionary.

private
\ The compiler calls this when a definition runs out of stack.
code out-of-stack { -- }
        rst 8
        defb 3                  ; a plain Spectrum says "4 Out of memory"
        defm "V"
end-code

\ The compiler puts this in each loop. The idle loop tells the optimiser that `break` never returns.
code break { -- }
        rst 8
        defb 14h                ; L BREAK into program
end-code
: ?break ( -- ) $7ffe p@ 1 and 0= if $fefe p@ 1 and 0= if break begin again then then ;

: decimal-digits ( u -- ) 10 u/mod dup if recurse else drop then 48 + emit ;  effect 1 0
: hex-digit ( u -- ) 15 and digit emit ;

public
export SWAP DUP ?DUP DROP OVER ROT
: PICK ( n -- x ) 1- pick ;

synonym U. decimal-digits
: . ( n -- ) dup 0< if 45 emit negate then decimal-digits ;
: ? ( addr -- ) @ U. ;
: C. ( u -- ) dup 4 rshift hex-digit hex-digit ;
: H. ( u -- ) dup 8 rshift C. C. ;
export TYPE ." EMIT CR
synonym SP space

export + - 1+ 1- 2* 2/ * / MOD MAX MIN ABS AND OR XOR
synonym /MOD u/mod
synonym NEG negate
: RR ( n -- n ) dup 1 rshift swap 15 lshift or ;
: RL ( n -- n ) dup 2* swap 15 rshift or ;

: >= ( a b -- flag ) < 0 unit= ;
: <= ( a b -- flag ) > 0 unit= ;
: 0< ( n -- flag ) 0 unit< ;
: NOT ( flag -- flag ) 0 unit= ;
synonym = unit=
synonym > unit>
synonym < unit<
synonym <> -

export @ ! +! C@ C!
synonym ' guest-tick
synonym CONST guest-constant
synonym VAR guest-variable

export I J >R R>
: I' ( -- n ) 1 rpick ;  inline
synonym 'I I'
: RP ( n -- x ) 1- rpick ;  inline

export IF ELSE THEN DO BEGIN UNTIL WHILE REPEAT ; ( \ T{ -> }T
synonym LOOP signed-loop
synonym +LOOP signed+loop
synonym % guest-colon

synonym H dp
export HERE
: ALLOT ( n -- ) dp +! ;  lays-out
: , ( n -- ) dp @ ! 2 dp +! ;  lays-out
: C, ( byte -- ) dp @ c! 1 dp +! ;  lays-out
: LAST ( -- addr ) latest @ ;  lays-out
synonym FORGET guest-forget
synonym EMPTY guest-empty
synonym STACK guest-stack
synonym LINK guest-link

synonym MOVE cmove
\ A routine such as the ROM's CLS leaves another channel open. Opening one resets its colours.
: USR ( n addr -- n ) 23633 @ >r usr 23633 @ r> <> if reopen-stream then ;  effect 2 1

private
\ The same for a word of the program's, which must find the whole stack in memory.
code usr-with-stack
        jp USR
end-code
public

\ It takes its stack in memory, so that the whole stack is there when it leaves.
code ABORT
        ld sp,(exit_sp)
        ret
end-code

\ A stream that will not open is not remembered.
code # { stream -- }
        ld a,l
        and 0f0h
        or h
        jr z,open
        rst 8
        defb 17h                ; O Invalid stream
open:   push hl
        push ix
        ld a,l
        call rom_chan_open
        pop ix
        pop hl
        ld (stream),hl
        ret
end-code

private
\ The address after the name of the variable that is spelt, up to an ENTER, at the given address.
\ If there is no simple one, it gives the default, or fails if that is 0.
code look-for-variable { name default -- addr }
        push hl
        push de
        ld hl,(ch_add)
        push hl
        ld a,(23611)            ; FLAGS, which holds the type of the expression being worked out
        push af
        ld (ch_add),de
        call 28b2h              ; LOOK-VARS
        pop bc
        ld (iy+1),b
        ex (sp),hl
        ld (ch_add),hl
        pop hl
        pop de
        pop bc
        jr c,missing
        ld a,(hl)
        inc hl
        ret nz                  ; a number
        rla
        ret nc                  ; a string, not an array of characters
missing: ld h,b
        ld l,c
        ld a,h
        or l
        ret nz
        rst 8
        defb 1                  ; a plain Spectrum says "2 Variable not found"
        defm "U"
end-code

: find-variable ( name u -- addr ) drop 0 look-for-variable ;

\ The cartridge keeps its pointers in bytes 2 to 5 of these two variables. Here they are the
\ library's own, unless BASIC has a variable of the name.
: copy-forsv1 ( name u -- addr ) drop saved-stack 1- look-for-variable ;
: copy-forsv2 ( name u -- addr ) drop latest 1- look-for-variable ;

code number@ { addr -- n }
        exx
        push hl
        exx
        call 33b4h              ; STACK-NUM
        call 2da2h              ; FP-TO-BC: the rounded magnitude, and NZ if negative
        exx
        pop hl
        exx
        jr nc,fits
        rst 8
        defb 0ah                ; B Integer out of range
fits:   ld h,b
        ld l,c
        ret z
        ld hl,0
        or a
        sbc hl,bc
        ret
end-code

: get-number ( name u -- n ) find-variable number@ ;
: put-number ( u name u -- ) find-variable 0 over ! 0 over 4 + c! 2 + ! ;
synonym copy-number find-variable
: copy-string ( name u -- addr u ) find-variable dup 2 + swap @ ;

\ The assembler's keywords in the cartridge's order, each followed by a space.
code keywords { -- addr }
        ld hl,table
        ret
table:  defm "LD ADC ADD AND CP OR SUB XOR INC DEC SBC JP JR DJNZ CALL RST RET POP PUSH BIT RES "
        defm "SET RLC RRC RL RR SLA SRA SRL EX IN OUT IM CCF CPL DAA DI EI EXX HALT NOP RLA RLCA "
        defm "RRA RRCA SCF CPD CPDR CPI CPIR IND INDR INI INIR LDD LDDR LDI LDIR NEG OTDR OTIR "
        defm "OUTD OUTI RETI RETN RLD RRD ORG MACRO DEFB DEFW DEFM DEFS EQU DEFV LIST OPT OBJ "
        defm "ASIF ENDM END PC F B C D E H L (HL) A AF BC DE HL SP IX IY (IX (IY NZ Z NC C PO PE "
        defm "P M (BC) (DE) (SP) I R AF' (C) "
end-code

public
synonym GET guest-get
synonym PUT guest-put
synonym COPY guest-copy

: TOK ( n -- )
  dup 115 u< if
    keywords swap 0 ?do begin count bl = until loop
    begin count dup bl <> while emit repeat drop
  then drop ;
