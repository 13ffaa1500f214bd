#!/usr/bin/env bash
# Checks that a program written against the last release still builds: compares the exported API
# with the release's, then builds and runs the release's own examples against this tree.
# It needs the repository's history, and apidiff (golang.org/x/exp/cmd/apidiff) in PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

release=bbf00ef
module=github.com/cachenet/cachenet
tree=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
	echo "This clone lacks the released commit $release. Fetch it with: git fetch --unshallow" >&2
	exit 1
fi
mkdir "$work/release" "$work/user"
git archive "$release" | tar -x -C "$work/release"

(cd "$work/release" && apidiff -m -w "$work/module.api" "$module" 2>/dev/null)
broken=$(apidiff -m -incompatible "$work/module.api" "$module" 2>"$work/log") || { cat "$work/log" >&2; exit 1; }
if [ -n "$broken" ]; then
	printf 'These changes break programs written against %s:\n%s\n' "$release" "$broken" >&2
	exit 1
fi

# The examples are built as a user's module would be, outside this one.
cp -r "$work/release/examples/custom-policy" "$work/user/"
mkdir "$work/user/library"
cp "$work/release/orchestrator/example_test.go" "$work/user/library/"
cp go.mod go.sum "$work/user/"
cd "$work/user"
go mod edit -module=example.org/user -require="$module@v0.0.0" -replace="$module=$tree"
go build -o /dev/null ./custom-policy
go test ./...
