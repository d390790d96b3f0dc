#!/usr/bin/env bash
# Runs test/windows/ on Windows' own Node, under Wine (Debian or Ubuntu, on x86-64).
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null; then
  echo "This script needs micromamba, to get node.exe from conda-forge." >&2
  exit 1
fi
command -v wine >/dev/null || bash scripts/install-system-packages.sh wine wine64

# Outside the checkout, whose packages are for Linux. It is kept, so a second run installs little.
work="${TMPDIR:-/tmp}/steadyfont-windows"
mkdir -p "$work/tests"
[ -f "$work/node/node.exe" ] || micromamba create --quiet --yes --prefix "$work/node" \
  --platform win-64 --override-channels --channel conda-forge --no-deps 'nodejs=22'

cp test/windows/* "$work/tests"
tarball=$(npm pack --ignore-scripts --silent --pack-destination "$work")
cd "$work/tests"
rm -rf node_modules/steadyfont package-lock.json
npm install --os=win32 --cpu=x64 --no-save --ignore-scripts --no-audit --no-fund \
  --loglevel=error "$work/$tarball"

# Wine takes file names to be in the locale's encoding. Without mscoree and mshtml, it does not
# offer to download them.
export WINEPREFIX="$work/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
[ -d "$WINEPREFIX" ] || wine winecfg -v win10 >/dev/null 2>&1

# Node cannot write to one of Linux's pipes or terminals, and under Wine it does not end by itself.
status=0
timeout 300 wine "$work/node/node.exe" --test-reporter=spec --test-force-exit builds.js \
  </dev/null >"$work/log" 2>&1 || status=$?
cat "$work/log"
exit "$status"
