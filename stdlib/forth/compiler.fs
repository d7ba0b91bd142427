\ Forth 2012: the words that need the compiler, or are used with them.

export : :noname ; [ ] create variable constant value 2value defer does> immediate
export ' ['] literal postpone [compile] compile, to is action-of find
export ( \ char [char] parse parse-name word ." .( s" s\" c" sliteral abort"
export source source-id refill save-input restore-input evaluate
export include included require required code extern address-of org

: 2literal ( a b -- ) swap postpone literal postpone literal ;  immediate compile-only
: 2constant ( a b "name" -- ) 2>r : 2r> postpone 2literal postpone ; ;
: 2variable ( "name" -- ) create 0 , 0 , ;
: buffer: ( u "name" -- ) create allot ;
: marker ( "name" -- ) (names) create , does> @ (forget) ;

\ A token is a jump, and that of a word with a data field has the field's address after it.
: >body ( xt -- addr ) 3 + @ ;
: defer@ ( xt -- xt ) >body @ ;
: defer! ( xt xt -- ) >body ! ;

\ Calls machine code with n in BC, and gives BC back.
code usr { n addr -- n }
        ld b,d
        ld c,e
        push ix
        exx
        push hl
        exx
        call run
        exx
        pop hl
        exx
        pop ix
        ld h,b
        ld l,c
        ret
run:    jp (hl)
end-code
