#!/bin/sh
# Prints the licence notices of everything that is linked into the programs, on Linux or Windows.
set -eu

notice() {
	printf '\n================================================================\n%s\n\n' "$1"
	cat "$2"
}

echo "CrutchLab includes the following software and fonts."
if [ -f "$(go env GOROOT)/LICENSE" ]; then
	notice "Go" "$(go env GOROOT)/LICENSE"
else
	notice "Go" "$(go list -m -f '{{.Dir}}' golang.org/x/text)/LICENSE" # the same text; distributions move Go's own
fi
for system in linux windows; do
	GOOS=$system CGO_ENABLED=1 go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/...
done | sort -u | while read -r module version dir; do
	# Below the top folder lie the notices of bundled fonts and C libraries.
	files=$(cd "$dir" && find . -maxdepth 3 -type f ! -path '*/testdata/*' ! -name '*.go' \
		\( -iname '*LICEN[CS]E*' -o -iname 'COPYING*' -o -iname 'NOTICE*' \) | sort)
	[ -n "$files" ] || { echo "$module has no licence file" >&2 && exit 1; }
	echo "$files" | while read -r file; do notice "$module $version: ${file#./}" "$dir/$file"; done
done
