10 LET forth=1: REM # % w 30000 0 DO LOOP ; w
