#!/bin/sh
# Installs what the tests need beyond Python packages, if it is missing.
set -eu
PATH="$PATH:/usr/sbin"

has() { command -v "$1" >/dev/null; }

browser=""
[ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || browser="chromium"
missing="$browser"
has nginx || missing="$missing nginx-light"
has npm || missing="$missing npm"
has git || missing="$missing git"

if [ -n "$missing" ] && [ "$(id -u)" = 0 ] && has apt-get; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing fonts-liberation
elif [ -n "$browser" ]; then
    .venv/bin/playwright install chromium
fi

has npm || { echo "The checks need npm, for ESLint, TypeScript and axe-core." >&2; exit 1; }
npm install --silent --no-audit --no-fund --prefix .venv/node \
    axe-core@4.14.1 eslint@9 @eslint/js@9 globals@15 typescript@5 @types/react@18
