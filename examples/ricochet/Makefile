USRC ?= usrc

ricochet.tap: ricochet.asm
	$(USRC) build $< -o $@ --map ricochet.map --depfile ricochet.d --deny-warnings

# Left alone, the game plays itself.
ricochet.png: ricochet.tap
	$(USRC) run $< --frames 900 --screenshot $@

test:
	$(USRC) test ricochet.asm

clean:
	rm -f ricochet.tap ricochet.map ricochet.d ricochet.png

.PHONY: test clean

-include ricochet.d
