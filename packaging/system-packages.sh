#!/bin/sh
# Installs the Debian or Ubuntu packages that the named jobs lack: build, test, soak, package.
set -eu

wanted=""
for job in "$@"; do
	case $job in
	build) wanted="$wanted gcc libc6-dev pkg-config xorg-dev libgl1-mesa-dev libgl1-mesa-dri libxkbcommon-dev libasound2-dev" ;;
	test) wanted="$wanted xvfb xauth xdotool dbus poppler-utils python3" ;;
	soak) wanted="$wanted openbox" ;;
	package) wanted="$wanted gcc-mingw-w64-x86-64 zip" ;;
	*) echo "unknown job $job; name build, test, soak or package" >&2 && exit 2 ;;
	esac
done

# Other systems name their packages differently; there the compiler says what is missing.
command -v dpkg-query >/dev/null || exit 0

missing=""
for package in $wanted; do
	dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null || { [ ! -t 0 ] && ! sudo -n true 2>/dev/null; }; then
		echo "CrutchLab needs system packages. Have an administrator run this, then try again:" >&2
		echo "  apt-get update && apt-get install$missing" >&2
		exit 1
	fi
	as_root=sudo
fi
echo "Installing system packages:$missing" >&2
$as_root apt-get update -qq
# shellcheck disable=SC2086 # the list is meant to split into words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
