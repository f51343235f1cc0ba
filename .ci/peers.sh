#!/usr/bin/env bash
# Fetches the test peers that Debian lacks. Without one, its tests are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v npm >/dev/null; then
  apt-get -qq update
  DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends npm >/dev/null
fi
mkdir -p build/peers/{axe,openid}
npm install --prefix build/peers/openid --no-save --no-audit --no-fund --ignore-scripts oidc-provider@8.8.1
npm install --prefix build/peers/axe --no-save --no-audit --no-fund --ignore-scripts axe-core@4.10.3
