#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image in which it grades.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
source ./settings.sh

missing=()
command -v qemu-system-x86_64 >/dev/null || missing+=(qemu-system-x86)
command -v ld >/dev/null || missing+=(binutils)
command -v make >/dev/null || missing+=(make)
has_go() { [[ "$(GOTOOLCHAIN=local go env GOVERSION 2>/dev/null)" == "${GO_VERSION%.*}".* ]]; }
has_go || command -v curl >/dev/null || missing+=(curl ca-certificates)
if ((${#missing[@]} > 0)); then
	apt-get update
	DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi
if ! has_go; then
	curl -fsSL "https://go.dev/dl/$GO_VERSION.linux-$(dpkg --print-architecture).tar.gz" | tar -xz
	hash -r
fi

make -C interlock

# Grading a skeleton shows that all works, and compiles the kernel ahead of the first submission.
interlock/bin/interlock lab start "${LAB:-races}" skeleton >/dev/null
interlock/bin/interlock lab grade skeleton >/dev/null || [[ $? == 1 ]]
rm -r skeleton
