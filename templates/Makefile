# usrc.toml says what is built. A build is too quick to be worth skipping.
USRC ?= usrc

all:
	$(USRC) build

run:
	$(USRC) run

test:
	$(USRC) test --junit build/results.xml

watch:
	$(USRC) build --watch

clean:
	rm -rf build

.PHONY: all run test watch clean
