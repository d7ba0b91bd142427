\ Firth's reading of numbers, which has no doubles.

private
\ Fails for what is no digit, and for a number past 16 bits.
: add-digit ( u char -- u failed )
  digit-value >r base @ um* swap r@ + tuck r@ u< or r> base @ u< 0= or ;

: unsigned-number ( addr u -- u unread )
  >r 0 begin r@ while
    over c@ over swap add-digit if drop nip r> exit then
    nip swap 1+ swap r> 1- >r
  repeat nip r> ;

: number ( addr u -- n unread )
  over c@ [char] - = over 1 > and dup >r negate /string unsigned-number
  r> if swap negate swap then ;
