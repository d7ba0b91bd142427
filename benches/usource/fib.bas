10 LET forth=1
20 REM # % fib DUP 1 > IF DUP 1- fib SWAP 2 - fib + THEN ;
30 REM # % main 20 fib . ;
40 REM # main
