#!/bin/sh
# Builds an archive for each OS/ARCH given, or for all, into dist/ (or $DIST) with SHA256SUMS.
# $VERSION names the build; the default comes from git.
set -eu
cd "$(dirname "$0")/.."

[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
version=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
# Archives of one clean commit count as one build, so their results can be merged.
commit=
if [ -e .git ] && changes=$(git status --porcelain) && [ -z "$changes" ]; then
	commit=$(git rev-parse HEAD)
fi
mkdir -p "${DIST:=dist}"
dist=$(cd "$DIST" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
trap 'exit 130' INT TERM

archives=
for platform; do
	os=${platform%/*} arch=${platform#*/}
	name=cachenet-$version-$os-$arch
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -o "$stage/$name/" \
		-ldflags "-s -w -X github.com/cachenet/cachenet/internal/version.stamp=$version -X github.com/cachenet/cachenet/internal/version.commit=$commit" .
	for file in README.md LICENSE docs; do
		[ ! -e $file ] || cp -R $file "$stage/$name/"
	done
	if [ "$os" = windows ]; then
		archive=$name.zip
		(cd "$stage" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -C "$stage" -czf "$stage/$archive" "$name"
	fi
	mv "$stage/$archive" "$dist/"
	archives="$archives $archive"
	echo "$DIST/$archive"
done

sum=sha256sum
command -v $sum >/dev/null || sum='shasum -a 256'
# shellcheck disable=SC2086 # Both are lists of words.
(cd "$dist" && $sum $archives >SHA256SUMS)
