#!/usr/bin/env bash
# Checks the built programs against caGrid's contract and captures, and NIST's PKITS.
set -euo pipefail
reference=$1
scratch=$(mktemp -d)
server=

stop_server() {
  if [[ $server ]]; then kill "$server" && wait "$server"; fi
  server=
}
trap 'stop_server || true; rm -rf "$scratch"' EXIT

# Each replay needs an unused installation, set up as the captured one was.
replay() {
  local home port=18443 profile=modern
  if [[ $1 == --legacy ]]; then profile=cagrid; fi
  home=$(mktemp -d -p "$scratch")
  while grep -qs ":$(printf %04X "$port") " /proc/net/tcp{,6}; do ((port += 1)); done
  build/bin/gaardsd init --home "$home" --port "$port" --profile "$profile" --admin dorian --admin-password-file - \
    --ca-subject 'C=US,O=Example,OU=Grid,CN=Example Dorian CA' <<<"DorianAdmin\$1" >/dev/null
  build/bin/gaardsd serve --home "$home" 2>"$home.log" &
  server=$!
  until grep -qs 'listening at' "$home.log"; do
    kill -0 "$server" 2>/dev/null || { cat "$home.log" >&2 && exit 1; }
    sleep 0.1
  done
  "$reference/tools/replay" --url "https://localhost:$port" --ca "$home/ca.pem" "$@"
  stop_server
}

printf '\n== The contract, the captures and PKITS\n'
"$reference/tools/wsdl-contract" check wsdl
replay login
replay dorian gts gridgrouper cds container
replay --legacy
ninja -C build --quiet verify-message
/usr/bin/python3 -B .ci/signatures.py "$reference/captures"
/usr/bin/python3 -B .ci/pkits.py "$reference/vectors/pkits"
