\ What differs in a cross-compiled v-Forth, which has no threaded code.

synonym r0 exit-sp

\ With no call between, the word finds its caller's return stack.
: execute ( cfa -- ) dup running ! @ execute ;  spliced

refuse branch only a resident system has threads; use `[COMPILE] ELSE` or `[COMPILE] AGAIN`
refuse 0branch only a resident system has threads; use `[COMPILE] IF` or `[COMPILE] UNTIL`
refuse back only a resident system has threads; use `[COMPILE] AGAIN` or `[COMPILE] UNTIL`
refuse back- only a resident system has threads; use `[COMPILE] LOOP`
refuse (do) loops are native code; use `DO`, or `[COMPILE] DO` in an immediate word
refuse (?do) loops are native code; use `?DO`, or `[COMPILE] ?DO` in an immediate word
refuse (loop) loops are native code; use `LOOP`, or `[COMPILE] LOOP` in an immediate word
refuse (+loop) loops are native code; use `+LOOP`, or `[COMPILE] +LOOP` in an immediate word
refuse (;code) only a resident system has threads; use `;CODE`, or `[COMPILE] ;CODE`
