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

# quietly runs a command, and shows its standard error only if it fails.
quietly() { "$@" 2>"$work/log" || { cat "$work/log" >&2; exit 1; }; }

cd "$work/release"
quietly apidiff -m -w "$work/module.api" "$module"
quietly apidiff -w "$work/report.api" "$module/report"
cd "$tree"

# The release's report.Run, report.Summary and the like are now aliases of types in report/results.
# apidiff calls every such alias a change, and does not look inside it. So the first comparison
# accepts "T to results.T", and the second compares the release's report with report/results.
# That one accepts the absence of the three names that draw, which the first finds in report.
quietly apidiff -m -incompatible "$work/module.api" "$module" >"$work/module.diff"
quietly apidiff -incompatible "$work/report.api" "$module/report/results" >"$work/results.diff"
broken=$(
	sed "\#^- \./report\.[A-Za-z.]*: changed from \([][*]*\)\([A-Za-z]*\) to \1$module/report/results\.\2\$#d" "$work/module.diff"
	sed -E '/^- (Options|Write|\(\*Results\)\.WriteTable): removed$/d; s#^- #- report/results: #' "$work/results.diff"
)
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
