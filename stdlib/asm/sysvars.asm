; The system variables, by the manual's names after SYS_.

SYS_KSTATE      equ 5C00h   ; the keyboard scan's working space
SYS_LAST_K      equ 5C08h   ; the newest key's character
SYS_REPDEL      equ 5C09h   ; frames before a key repeats
SYS_REPPER      equ 5C0Ah   ; frames between repeats
SYS_DEFADD      equ 5C0Bh   ; the arguments of the FN being worked out
SYS_K_DATA      equ 5C0Dh   ; a typed colour control's second byte
SYS_TVDATA      equ 5C0Eh   ; the bytes of a colour, AT or TAB control being printed
SYS_STRMS       equ 5C10h   ; each stream's channel, from stream -3
SYS_CHARS       equ 5C36h   ; the font's address, less 256
SYS_RASP        equ 5C38h   ; length of the warning buzz
SYS_PIP         equ 5C39h   ; length of the key click
SYS_ERR_NR      equ 5C3Ah   ; the report code, less one; IY points here
SYS_FLAGS       equ 5C3Bh   ; bit 5 is set when a key is new
SYS_TV_FLAG     equ 5C3Ch   ; bit 0 is set while the lower screen is in use
SYS_ERR_SP      equ 5C3Dh   ; where the error handler's address is on the stack
SYS_LIST_SP     equ 5C3Fh   ; the same for an automatic listing
SYS_MODE        equ 5C41h   ; the cursor: K, L, C, E or G
SYS_NEWPPC      equ 5C42h   ; the line to jump to
SYS_NSPPC       equ 5C44h   ; the statement to jump to
SYS_PPC         equ 5C45h   ; the line being run
SYS_SUBPPC      equ 5C47h   ; the statement being run
SYS_BORDCR      equ 5C48h   ; the lower screen's attribute; its paper is the border
SYS_E_PPC       equ 5C49h   ; the line with the editing cursor
SYS_VARS        equ 5C4Bh   ; start of the variables
SYS_DEST        equ 5C4Dh   ; the variable being assigned
SYS_CHANS       equ 5C4Fh   ; start of the channels
SYS_CURCHL      equ 5C51h   ; the current channel
SYS_PROG        equ 5C53h   ; start of the program
SYS_NXTLIN      equ 5C55h   ; the next line's address
SYS_DATADD      equ 5C57h   ; the end of the last DATA item read
SYS_E_LINE      equ 5C59h   ; start of the line being typed
SYS_K_CUR       equ 5C5Bh   ; the cursor's address
SYS_CH_ADD      equ 5C5Dh   ; the next character to interpret
SYS_X_PTR       equ 5C5Fh   ; where a syntax error was found
SYS_WORKSP      equ 5C61h   ; start of the workspace
SYS_STKBOT      equ 5C63h   ; start of the calculator's stack
SYS_STKEND      equ 5C65h   ; start of free memory
SYS_BREG        equ 5C67h   ; the calculator's counter
SYS_MEM         equ 5C68h   ; the calculator's memories
SYS_FLAGS2      equ 5C6Ah   ; bit 3 is CAPS LOCK
SYS_DF_SZ       equ 5C6Bh   ; rows in the lower screen
SYS_S_TOP       equ 5C6Ch   ; the first line of an automatic listing
SYS_OLDPPC      equ 5C6Eh   ; the line for CONTINUE
SYS_OSPPC       equ 5C70h   ; the statement for CONTINUE
SYS_FLAGX       equ 5C71h   ; the state of an INPUT or assignment
SYS_STRLEN      equ 5C72h   ; length of the string being assigned to
SYS_T_ADDR      equ 5C74h   ; the place in the syntax table
SYS_SEED        equ 5C76h   ; RND's state
SYS_FRAMES      equ 5C78h   ; frames since power-on, in three bytes
SYS_UDG         equ 5C7Bh   ; the user-defined graphics' address
SYS_COORDS      equ 5C7Dh   ; x, then y, of the last point plotted
SYS_P_POSN      equ 5C7Fh   ; 33 less the printer's column
SYS_PR_CC       equ 5C80h   ; the place in the printer buffer
SYS_ECHO_E      equ 5C82h   ; the end of the typed line, as in SYS_S_POSN
SYS_DF_CC       equ 5C84h   ; the print position's screen address
SYS_DF_CCL      equ 5C86h   ; the same for the lower screen
SYS_S_POSN      equ 5C88h   ; 33 less the print column, then 24 less the row
SYS_SPOSNL      equ 5C8Ah   ; the same for the lower screen
SYS_SCR_CT      equ 5C8Ch   ; one more than the scrolls left before "scroll?"
SYS_ATTR_P      equ 5C8Dh   ; the permanent colours
SYS_MASK_P      equ 5C8Eh   ; which of their bits are transparent
SYS_ATTR_T      equ 5C8Fh   ; the temporary colours
SYS_MASK_T      equ 5C90h   ; which of their bits are transparent
SYS_P_FLAG      equ 5C91h   ; OVER, INVERSE, INK 9 and PAPER 9
SYS_MEMBOT      equ 5C92h   ; the calculator's usual memories
SYS_NMIADD      equ 5CB0h   ; meant for the NMI handler's address
SYS_RAMTOP      equ 5CB2h   ; BASIC's last byte
SYS_P_RAMT      equ 5CB4h   ; the last byte of RAM

; Only in 128 BASIC
SYS_BANKM       equ 5B5Ch   ; the last value written to PORT_PAGING
