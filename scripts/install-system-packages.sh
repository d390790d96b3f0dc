#!/usr/bin/env bash
# Installs the browsers and system fonts that the tests and the benchmark use (Debian or Ubuntu).
set -euo pipefail

packages=(
  chromium firefox-esr webkit2gtk-driver xvfb git
  fontconfig fonts-liberation2 fonts-roboto-unhinted fonts-noto-core fonts-noto-mono
)

if ! command -v apt-get >/dev/null; then
  echo "This script needs apt. Install the equivalents of these packages, then run npm ci: ${packages[*]}" >&2
  exit 1
fi

missing=()
for package in "${packages[@]}" "$@"; do
  [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done
[ ${#missing[@]} -eq 0 ] && exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" -eq 0 ] || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
