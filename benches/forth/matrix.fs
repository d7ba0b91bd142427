\ Multiplies two 12 by 12 tables of cells. Prints the product's checksum, 8370.
create left 288 allot
create right 288 allot
create product 288 allot
: entry ( row column table -- addr ) >r swap 12 * + cells r> + ;
: dot ( row column -- n )
  0 12 0 do 2 pick i left entry @ i 3 pick right entry @ * + loop nip nip ;
: main
  144 0 do i 7 * 63 and left i cells + ! i 13 * 255 and 100 - right i cells + ! loop
  12 0 do 12 0 do j i dot j i product entry ! loop loop
  0 144 0 do 2* product i cells + @ xor loop 32767 and . ;
