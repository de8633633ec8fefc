#!/usr/bin/env bash
# Builds the release archives and their checksums.
#
#   release.sh [VERSION [OS/ARCH...]]
#
# VERSION defaults to "git describe", and the platforms to Linux, macOS and Windows on
# amd64 and arm64. The archives go to $DIST, by default dist in the repository.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${DIST:=$root/dist}"
dist=$(cd "$DIST" && pwd)
cd "$root"
version=${1:-$(git describe --tags --always --dirty)}
platforms=("${@:2}")
((${#platforms[@]})) || platforms=({linux,darwin,windows}/{amd64,arm64})
if [[ ! $version =~ ^[0-9A-Za-z][0-9A-Za-z.+_-]*$ ]]; then
	echo "usage: release.sh [VERSION [OS/ARCH...]], with a version such as v1.2.0" >&2
	exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
build() { CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$1" ./cmd/danf; }

# What every archive holds beside the program.
mkdir -p "$work/common/completions"
git ls-files -z README.md LICENSE docs deploy ':!*.go' | xargs -0 tar -cf - | tar -xf - -C "$work/common"
build "$work/danf"
for file in bash:danf.bash zsh:_danf fish:danf.fish powershell:danf.ps1; do
	"$work/danf" completion "${file%:*}" >"$work/common/completions/${file#*:}"
done

archives=()
for platform in "${platforms[@]}"; do
	os=${platform%/*} arch=${platform#*/}
	name=danf-$version-$os-$arch
	cp -R "$work/common" "$work/$name"
	GOOS=$os GOARCH=$arch build "$work/$name/"
	if [[ $os == windows ]]; then
		archive=$name.zip
		(cd "$work" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -czf "$work/$archive" -C "$work" "$name"
	fi
	mv "$work/$archive" "$dist/"
	archives+=("$archive")
	echo "$dist/$archive"
done

sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
(cd "$dist" && "${sum[@]}" "${archives[@]}" >"danf-$version.sha256")
