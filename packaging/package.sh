#!/bin/sh
# Writes a Linux tarball, a .deb and a Windows zip to dist/. Run it through `make package`.
set -eu
umask 022

version=$(sed -n 's/^Version = "\(.*\)"/\1/p' FyneApp.toml)
arch=$(go env GOARCH)
stage=$(mktemp -d)
trap 'rm -rf "$stage" cmd/*/resource_windows_amd64.syso' EXIT
mkdir -p dist
dist=$PWD/dist

sh packaging/notices.sh >"$stage/THIRD-PARTY-NOTICES.txt"

add_manual() {
	mkdir -p "$1"
	cp -R README.md docs "$stage/THIRD-PARTY-NOTICES.txt" "$1"
	rm "$1"/docs/*.go
}

linux_tarball() {
	name=crutchlab-$version-linux-$arch
	linux=$stage/$name
	go build -ldflags '-s -w' -o "$linux/bin/" ./cmd/crutchlab
	CGO_ENABLED=0 go build -ldflags '-s -w' -o "$linux/bin/" ./cmd/crutch
	install -D -m 644 -t "$linux/share/applications" packaging/crutchlab.desktop
	install -D -m 644 assets/icon.png "$linux/share/icons/hicolor/256x256/apps/crutchlab.png"
	add_manual "$linux/share/doc/crutchlab"
	tar -C "$stage" --owner=0 --group=0 -czf "$dist/$name.tar.gz" "$name"
}

debian_package() {
	root=$stage/deb
	mkdir -p "$root/DEBIAN"
	cp -R "$linux" "$root/usr"
	glibc=$(objdump -T "$linux/bin/crutchlab" | sed -n 's/.*GLIBC_\([0-9.]*\).*/\1/p' | sort -V | tail -n 1)
	cat >"$root/DEBIAN/control" <<-CONTROL
		Package: crutchlab
		Version: $version
		Architecture: $(dpkg --print-architecture)
		Maintainer: CrutchLab developers
		Section: science
		Priority: optional
		Installed-Size: $(du -sk "$root/usr" | cut -f 1)
		Depends: libc6 (>= $glibc), libgl1, libx11-6, libxcursor1, libxi6, libxinerama1, libxrandr2, libxxf86vm1, libasound2 | libasound2t64
		Recommends: libgl1-mesa-dri, xdg-utils
		Suggests: bluez
		Description: record and review walks with an instrumented crutch
		 CrutchLab records a crutch tip's force and motion, estimates pitch, distance
		 and gait indicators, and prints walk test reports. It is a research and
		 measurement tool, not a certified medical device.
	CONTROL
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$dist" >/dev/null
}

windows_zip() {
	name=crutchlab-$version-windows-amd64
	for program in crutchlab crutch; do
		sed "s/@VERSION@/$version/; s/@NUMBERS@/$(echo "$version" | tr . ,)/; s/@PROGRAM@/$program/" packaging/windows.rc |
			x86_64-w64-mingw32-windres -O coff -o "cmd/$program/resource_windows_amd64.syso"
	done
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc \
		go build -ldflags '-s -w -H windowsgui' -o "$stage/$name/" ./cmd/crutchlab
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc \
		go build -ldflags '-s -w' -o "$stage/$name/" ./cmd/crutch
	add_manual "$stage/$name"
	rm -f "$dist/$name.zip"
	(cd "$stage" && zip -qr "$dist/$name.zip" "$name")
}

linux_tarball
debian_package
windows_zip
ls -l dist
