\ Snake. Steer with Q, A, O and P, or a Kempston joystick. It plays itself until you do.
\
\   usrc build snake.fs -o snake.tap
\   usrc test snake.fs

\ ---- Pictures. The top level runs at build time, so words like this one cost nothing.

: row, ( "picture" -- )
  0 parse-name bounds do 2* i c@ [char] # = - loop c, ;
: picture ( "name" "rows" -- ) create 8 0 do refill drop row, loop ;

picture brick
  ###.####
  ###.####
  ###.####
  ........
  #######.
  #######.
  #######.
  ........
picture scales
  .######.
  ###.####
  ##.#.###
  #.###.##
  ##.#.###
  ###.####
  ########
  .######.
picture face
  .######.
  ########
  #..##..#
  #..##..#
  ########
  ##....##
  ###..###
  .######.
picture apple
  ....##..
  ...#....
  .##.###.
  #######.
  #.#####.
  #.#####.
  #######.
  .##.##..
create nothing 8 allot

\ ---- The garden. A square is numbered 32 * row + column, and its ink says what is in it.

red constant wall
green constant snake
yellow constant food
black constant grass

: >xy ( square -- column row ) dup 31 and swap 5 rshift ;
: holds? ( square kind -- flag ) swap attributes + c@ 7 and = ;
: put ( picture square kind -- ) ink >xy tile ;
: safe? ( square -- flag ) dup grass holds? swap food holds? or ;

: walls ( -- )
  32 0 do brick i 32 + wall put  brick i 736 + wall put loop
  736 64 do brick i wall put  brick i 31 + wall put 32 +loop ;

variable meal
: grow-apple ( -- )
  begin 672 random 64 + dup grass holds? 0= while drop repeat
  apple over food put meal ! ;

\ ---- The snake: a ring of squares, from its tail to its head.

256 constant longest
longest cells buffer: body
variable head  variable tail  variable growth  variable heading
variable score  variable best

-32 constant up  32 constant down  -1 constant left  1 constant right

: segment ( index -- addr ) longest 1- and cells body + ;
: head-square ( -- square ) head @ segment @ ;
: length ( -- n ) head @ tail @ - 1+ ;
: ahead-of ( direction -- square ) head-square + ;
: turn ( direction -- ) dup heading @ + if heading ! else drop then ;

: show-score ( -- )
  white ink  0 0 at-xy ." SCORE" score @ 4 .r  23 0 at-xy ." BEST" best @ 5 .r ;

: new-game ( -- )
  black border  black paper  grass ink  true bright  cls  walls
  0 head !  0 tail !  392 0 segment !  right heading !  4 growth !  0 score !
  face head-square snake put  grow-apple  show-score ;

: shed ( -- )
  growth @ 0> length longest 1- < and if -1 growth +! else
    nothing tail @ segment @ grass put  1 tail +!
  then ;

: eat ( -- )
  3 growth +!  1 score +!  score @ best @ max best !
  show-score  grow-apple  20 880 beep ;

: slither ( -- alive? )
  heading @ ahead-of dup safe? 0= if drop false exit then
  scales head-square snake put
  dup food holds? >r
  1 head +!  dup head @ segment !  face swap snake put
  r> if eat then  shed true ;

\ ---- Steering.

variable demo

: pushed? ( char joystick-bit -- flag ) joystick and swap pressed? or ;
: wanted ( -- direction|0 )
  [char] q joy-up pushed? if up exit then
  [char] a joy-down pushed? if down exit then
  [char] o joy-left pushed? if left exit then
  [char] p joy-right pushed? if right exit then  0 ;

: distance ( square -- n ) >xy meal @ >xy rot - abs -rot - abs + ;
: cost ( direction -- n ) ahead-of dup safe? if distance else drop 99 then ;
: better ( direction direction -- direction ) over cost over cost > if swap then drop ;
: autopilot ( -- ) up down better left better right better turn ;

: wait-for-move ( -- )
  0  6 score @ 8 / - 2 max 0 do frame wanted ?dup if nip then loop
  ?dup if turn false demo ! else demo @ if autopilot then then ;

: game-over ( -- )
  white ink  true flash  10 12 at-xy ."  GAME OVER! "  false flash
  8 0 do 60 400 i 40 * - beep loop  100 pause ;

: main ( -- )
  begin
    new-game  true demo !
    begin wait-for-move slither 0= until
    game-over
  again ;

\ ---- Tests.

: moves ( n -- alive? ) true swap 0 do slither and loop ;
: apple-ahead ( -- ) heading @ ahead-of dup meal ! apple swap food put ;

T{ brick c@ brick 3 + c@ -> %11101111 0 }T
T{ new-game 3 moves head-square >xy -> true 11 12 }T
T{ new-game 22 moves slither -> true false }T
T{ new-game left turn heading @ up turn heading @ -> right up }T
T{ new-game apple-ahead 1 moves score @ best @ -> true 1 1 }T
T{ new-game 5 moves up turn slither left turn slither down turn slither -> true true true false }T
T{ new-game 40 meal ! autopilot heading @ -> up }T
