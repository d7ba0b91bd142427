10 LET forth=1
20 REM # 8191 CONST size VAR flags 8189 ALLOT
30 REM # % strike BEGIN DUP size < WHILE 0 OVER flags + C! OVER + REPEAT DROP DROP ;
40 REM # % main size 0 DO 1 flags I + C! LOOP 0 size 0 DO flags I + C@ IF I 2* 3 + DUP I + strike 1+ THEN LOOP . ;
50 REM # main
