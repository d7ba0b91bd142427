; The basic files. Only the routines that a program uses take up memory. A name added to these would
; clash with a program that has its own, so a new routine goes in a file that is included by name.

        include <rom.asm>
        include <sysvars.asm>
        include <ports.asm>
        include <print.asm>
        include <keys.asm>
        include <screen.asm>
        include <math.asm>
        include <random.asm>
        include <im2.asm>
