.PHONY: build test dist clean

build:
	go build -o cachenet .

test:
	go test ./...

# Archives for every system, and their checksums, in dist/. PLATFORMS=linux/arm64 makes fewer.
dist:
	scripts/dist.sh $(PLATFORMS)

clean:
	rm -rf cachenet dist
