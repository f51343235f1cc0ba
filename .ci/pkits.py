"""Runs NIST's path-validation cases through `gaards verify`."""

import csv
import ssl
import subprocess
import sys
import tempfile
from pathlib import Path

# Valid paths that we refuse. docs/trust.md says why.
REFUSED = {"4.1.5"}


def verdict(vectors: Path, case: dict[str, str], folder: Path) -> tuple[str, str]:
    anchor, *others = (
        ssl.DER_cert_to_PEM_cert((vectors / f"certs/{name}.crt").read_bytes())
        for name in case["certificates"].split(","))
    (folder / "00000000.0").write_text(anchor)
    crls = [f"--crl={vectors}/crls/{name}.crl" for name in case["crls"].split(",")]
    done = subprocess.run(
        ["build/bin/gaards", "verify", "-", "--require-crl", "--profile", "cagrid", *crls],
        input="".join(reversed(others)), env={"X509_CERT_DIR": str(folder)},
        capture_output=True, text=True)
    said = done.stdout + done.stderr
    if done.returncode == 0:
        return "valid", said
    return "invalid" if done.returncode == 1 and said.startswith("Not valid") else "error", said


def main(vectors: Path) -> int:
    with open(vectors / "cases.tsv") as table, tempfile.TemporaryDirectory() as folder:
        cases = list(csv.DictReader(table, delimiter="\t"))
        wrong = set()
        for case in cases:
            found, said = verdict(vectors, case, Path(folder))
            if found != case["expected"]:
                wrong.add(case["test"])
                print(f"{case['test']} is {case['expected']}, and we say: {said.strip()}")
    print(f"PKITS: {len(cases) - len(wrong)} of {len(cases)} right")
    return 0 if cases and wrong == REFUSED else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
