#!/bin/sh
# Installs what the tests need beyond Python packages, if it is missing.
set -eu

missing=""
[ -n "${CHROMIUM:-}" ] || command -v chromium chromium-browser >/dev/null || missing="chromium"

if [ -n "$missing" ] && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing fonts-liberation
elif [ -n "$missing" ]; then
    .venv/bin/playwright install chromium
fi
