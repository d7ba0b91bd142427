10 LET assemble=1
20 REM ! org 60000
30 REM !double sla c! rl b! ret ; USR gives BC back
40 REM ! testcase "doubles BC"
50 REM ! ld bc,200! call double! expect bc = 400
60 REM ! endtest
70 LET forth=1
80 REM # % square DUP * ;
90 REM # % row DUP . SP DUP square . SP GET double USR . CR ;
100 REM # T{ 7 square -> 49 }T
110 FOR n=1 TO 5
120 LET forth=1: REM # GET n row
130 NEXT n
