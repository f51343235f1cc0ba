#!/usr/bin/env bash
# The main job, end to end, against a real server in a scratch folder. `./run demo` runs this.
set -euo pipefail
PATH=$(cd "$(dirname "$0")/../build/bin" && pwd):$PATH
scratch=$(mktemp -d)
server=

clean_up() {
  if [[ $server ]]; then kill "$server" 2>/dev/null && wait "$server"; fi
  rm -rf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

say() { printf '\n# %s\n' "$*"; }

# as WHO COMMAND...
as() {
  printf '%s$ gaards %s\n' "$1" "${*:2}"
  X509_USER_PROXY=$scratch/$1.pem gaards "${@:2}" 2>&1
}

refused() {
  if "$@"; then
    echo "This should have been refused." >&2
    exit 1
  fi
}

register() {
  as "$1" register "$1" --email "$1@example.org" --first-name "${1^}" --last-name Example \
    --organization Hospital --address Example --city Leeds --zip LS1 --country GB \
    --phone 01134960000 --password-stdin <"$1.password"
}

for who in admin ada stranger; do head -c 18 /dev/urandom | base64 >"$who.password"; done
port=18443
while grep -qs ":$(printf %04X "$port") " /proc/net/tcp{,6}; do ((port += 1)); done

say "One command makes a CA, a host certificate, a store and the first administrator."
gaardsd init --home home --port "$port" --admin-password-file admin.password \
  --ca-subject '/O=Demo/CN=Demo CA' | sed -n 1p
gaardsd serve --home home 2>server.log &
server=$!
until grep -qs 'listening at' server.log; do
  kill -0 "$server" 2>/dev/null || { cat server.log >&2 && exit 1; }
  sleep 0.1
done
export GAARDS_URL=https://localhost:$port X509_CERT_DIR=$scratch/home/certificates
unset GAARDS_PROFILE X509_USER_CERT X509_USER_KEY
as admin login admin --password-stdin <admin.password

say "Ada registers with Dorian, and cannot log in until she is approved."
register ada
refused as ada login ada --password-stdin <ada.password
as admin user approve ada

say "Her login becomes a SAML assertion, and that a certificate for a key that stays with her."
as ada login ada --password-stdin <ada.password

say "The Grid Trust Service validates her credential."
as ada trust validate

say "A group in Grid Grouper admits her."
as admin stem add trial
as admin group add trial:reviewers
as admin group add-member trial:reviewers /O=Demo/OU=Dorian/CN=ada
as ada group check trial:reviewers

say "A stranger has a good credential too, but is no member and cannot become one."
{
  register stranger
  as admin user approve stranger
  as stranger login stranger --password-stdin <stranger.password
} >/dev/null
refused as stranger group check trial:reviewers
refused as stranger group add-member trial:reviewers /O=Demo/OU=Dorian/CN=stranger

say "When Ada is suspended, her credential is refused at once."
as admin user suspend ada
refused as ada trust validate

cat <<'TEXT'

The demo's server and folder are now removed. To start one that lasts, put a password of at least
10 characters in password.txt, and run:

  build/bin/gaardsd init --home ~/gaards --admin-password-file password.txt
  build/bin/gaardsd serve --home ~/gaards
TEXT
