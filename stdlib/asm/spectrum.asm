; The whole library. Only the routines that a program uses take up memory.

        include <rom.asm>
        include <sysvars.asm>
        include <ports.asm>
        include <print.asm>
        include <keys.asm>
        include <screen.asm>
        include <math.asm>
        include <random.asm>
        include <im2.asm>
