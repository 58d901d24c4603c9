.PHONY: all
all:
	go build -o bin/interlock ./tools/interlock
