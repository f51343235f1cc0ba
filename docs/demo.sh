#!/usr/bin/env bash
# The GAARDS paper's imaging trial, against real servers in a scratch folder. `./run demo` runs this.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
PATH=$project/build/bin:$PATH
scratch=$(mktemp -d)
servers=()

clean_up() {
  if ((${#servers[@]})); then kill "${servers[@]}" 2>/dev/null && wait; fi
  rm -rf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

say() { printf '\n# %s\n' "$*"; }

# as WHO PROGRAM ARGUMENTS...
as() {
  printf '%s$ %s\n' "$1" "${*:2}"
  X509_USER_PROXY=$scratch/$1.pem "${@:2}" 2>&1
}

refused() {
  if "$@"; then
    echo "This should have been refused." >&2
    exit 1
  fi
}

free_port_from() {
  local port=$1
  while grep -qs ":$(printf %04X "$port") " /proc/net/tcp{,6}; do ((port += 1)); done
  echo "$port"
}

# start LOG PROGRAM ARGUMENTS...
start() {
  "${@:2}" 2>"$1" &
  servers+=($!)
  until grep -qs 'listening at' "$1"; do
    kill -0 $! 2>/dev/null || { cat "$1" >&2 && exit 1; }
    sleep 0.1
  done
}

for who in admin ada max; do head -c 18 /dev/urandom | base64 >"$who.password"; done
for series in patient-7/{ct-march/{axial,coronal},pet-june/axial}; do
  mkdir -p "images/$series" && echo "An image of $series" >"images/$series/1.dcm"
done
echo "Patient 7: enrolled in arm B." >images/patient-7/record.txt
port=$(free_port_from 18443)
image_port=$(free_port_from $((port + 1)))
images=https://127.0.0.1:$image_port
people=/O=Demo/OU=Dorian/CN

say "One command makes a CA, a host certificate, a store and the first administrator."
gaardsd init --home home --port "$port" --admin-password-file admin.password \
  --ca-subject '/O=Demo/CN=Demo CA' | sed -n 1p
start server.log gaardsd serve --home home
export GAARDS_URL=https://localhost:$port X509_CERT_DIR=$scratch/home/certificates
unset GAARDS_PROFILE GAARDS_SECURITY X509_USER_CERT X509_USER_KEY
as admin gaards login admin --password-stdin <admin.password

say "Ada will review images, and Max manages the trial. Dorian turns a login into a certificate."
for who in ada max; do
  as admin gaards gridauth useradd $who email=$who@example.org first_name="${who^}" \
    last_name=Example --password-stdin <$who.password
  as $who gaards login $who --password-stdin <$who.password
done

say "Grid Grouper holds the trial's people, and the GTS says which CAs are fit for clinical data."
as admin gaards stem add trial
as admin gaards group add trial:reviewers
as admin gaards group add-member trial:reviewers $people=ada
as admin gaards trust level add Clinical
as admin gaards trust update '/O=Demo/CN=Demo CA' --level Clinical

say "Reviewers may view patient 7, except one study. The manager may read records."
as admin gaards access type set trial --role REVIEWER=view --role MANAGER=read
as admin gaards access grant trial/patient-7 REVIEWER trial:reviewers
as admin gaards access except trial/patient-7/pet-june REVIEWER trial:reviewers
as admin gaards access grant trial MANAGER $people=max

say "The image service gets a host certificate, and leaves every decision to the guard."
as admin gaards host request 127.0.0.1 --key service.key
as admin gaards host approve 2
as admin gaards host fetch 2 --out service.crt
(umask 077 && cat service.crt service.key >service.pem)
as admin gaards access type set service --role USER=getRecord,listSeries,getImages
for type in service trial; do
  as admin gaards access grant access/$type SERVICE /O=Demo/OU=Services/CN=127.0.0.1
done
for user in trial:reviewers $people=max; do
  as admin gaards access grant service/images USER "$user"
done
X509_USER_PROXY=service.pem start images.log image-service "$image_port" images "$GAARDS_URL" Clinical

say "Ada sees the patient's images, but not the withheld study."
as ada images "$images" listSeries patient-7
as ada images "$images" getImages patient-7/ct-march/axial
refused as ada images "$images" getImages patient-7/pet-june/axial
refused as admin gaards access check trial/patient-7/pet-june view --subject $people=ada --explain

say "Max sees the record, but no image."
as max images "$images" getRecord patient-7
refused as max images "$images" getImages patient-7/ct-march/axial

say "Two portals share Max's one login, and a logout at one ends it at the other."
as viewer gaards session open max --token-file token --service viewer --password-stdin \
  <max.password | sed -n 1,3p
as wiki gaards session show --token-file token --service wiki | sed -n 1,3p
as wiki gaards session close --token-file token --service wiki
refused as viewer gaards session show --token-file token --service viewer

say "When Ada is suspended, the image service refuses her at once."
as admin gaards user suspend ada
refused as ada images "$images" listSeries patient-7

say "All of it is in one audit trail."
as admin gaards audit verify

cat <<'TEXT'

The demo's servers and folder are now removed. To start a server that lasts, put a password of at
least 10 characters in password.txt, and run:

  build/bin/gaardsd init --home ~/gaards --admin-password-file password.txt
  build/bin/gaardsd serve --home ~/gaards
TEXT
