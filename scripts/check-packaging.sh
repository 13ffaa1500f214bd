#!/bin/sh
# Checks that each way of installing the last commit gives a cachenet that emulates cernet2
# outside the checkout. It takes minutes, and needs Linux; "image" needs Docker, but no registry.
#
#   scripts/check-packaging.sh [archive] [install] [image]
set -eu
repo=$(cd "$(dirname "$0")/.." && pwd)
[ $# -gt 0 ] || set -- archive install image

work=$(mktemp -d)
tag=cachenet-check-$$
images=
finish() {
	# shellcheck disable=SC2086 # It is a list of words.
	[ -z "$images" ] || docker image rm $images >/dev/null || true
	rm -rf "$work"
}
trap finish EXIT
trap 'exit 130' INT TERM
git clone --quiet "file://$repo" "$work/clone"
commit=$(git -C "$work/clone" rev-parse --short=7 HEAD)

# emulates runs the given command, which stands for cachenet, in the current folder.
emulates() {
	"$@" version | grep -F -e "$commit" -e "$(git -C "$work/clone" describe --tags --always)"
	"$@" run cernet2
	grep -q '"backend": *"netns"' results/cernet2-*/results.json
	test -s results/cernet2-*/report.html
}

archive() {
	DIST=$work/dist make -s -C "$work/clone" dist
	(cd "$work/dist" && sha256sum --check SHA256SUMS)
	tar -xzf "$work/dist/"*"-linux-$(go env GOARCH).tar.gz" --strip-components=1
	emulates ./cachenet
}

# Git is told to find the module's address in the clone. All else comes from modules already here.
install() {
	module=$(go -C "$work/clone" list -m)
	go -C "$work/clone" mod download
	downloads=$(go env GOMODCACHE)/cache/download
	GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/clone.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
		GONOPROXY=$module GOPROXY=file://$downloads GOSUMDB=off GOMODCACHE=$PWD/modules GOBIN=$PWD/bin CGO_ENABLED=0 \
		go install -modcacherw -trimpath "$module@$(git -C "$work/clone" rev-parse HEAD)"
	emulates bin/cachenet
}

# The image that builds is the local toolchain, with the modules that cachenet needs.
image() {
	base=$work/base
	mkdir -p "$base/usr/local" "$base/tmp" "$base/modules"
	cp -RL "$(go env GOROOT)" "$base/usr/local/go"
	go -C "$work/clone" mod download
	downloads=$(go env GOMODCACHE)/cache/download
	(cd "$downloads" && find . -name '*.mod' && go -C "$work/clone" mod download -json |
		sed -n "s|.*\"Zip\": \"$downloads/\(.*\)\",|\1|p") | tar -C "$downloads" -cf - -T - | tar -C "$base/modules" -xf -
	tar -C "$base" -cf - . | docker import --change 'ENV PATH=/usr/local/go/bin HOME=/root GOPROXY=file:///modules GOTOOLCHAIN=local' - "$tag-go"
	images=$tag-go
	chmod -R u+w "$base"
	docker build --force-rm --network none --cpu-shares 2 --build-arg "GO_IMAGE=$tag-go" --target build --build-arg "VERSION=$commit" -t "$tag-build" "$work/clone"
	images="$tag-build $images"
	docker build --force-rm --network none --build-arg "GO_IMAGE=$tag-go" --build-arg "VERSION=$commit" -t "$tag" "$work/clone"
	images="$tag $images"
	emulates docker run --rm --cap-add SYS_ADMIN --cap-add NET_ADMIN --security-opt apparmor=unconfined -v "$PWD:/work" "$tag"
	# A lab keeps its socket in /tmp, where an ordinary user must be able to write.
	docker run --rm --cap-add SYS_ADMIN --cap-add NET_ADMIN --security-opt apparmor=unconfined --user 1000:1000 "$tag" up cernet2
}

for check; do
	case $check in
	archive | install | image) ;;
	*)
		echo "$0: unknown check $check; use archive, install or image" >&2
		exit 2
		;;
	esac
	mkdir "$work/$check"
	cd "$work/$check"
	$check
	echo "ok: $check"
done
