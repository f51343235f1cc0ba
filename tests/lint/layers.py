"""Holds the source to the layers of docs/architecture.md. Prints each breach, and then exits 1."""

import re
import sys
from pathlib import Path

SERVICES = "gts grouper dorian authn cds federation sso vo access audit people migration".split()
# A part may include only itself and those before it.
LAYERS = ["generated", "gsi", "model", "clients", "services/platform", "services/core/ca",
          "services/core/identity", *(f"services/{name}" for name in SERVICES),
          "services/console", "services/daemon"]
# The server files whose job is to call another server.
CALLERS = {
    "services/platform/mail/outbox.cpp",
    "services/platform/fetcher.hpp",
    "services/platform/outbound.hpp",
    "services/authn/ldap.cpp",
    "services/grouper/membership_resolver.cpp",
    "services/grouper/membership_resolver.hpp",
    "services/gts/federation.hpp",
    "services/gts/module.cpp",
    "services/gts/trust_source.cpp",
    "services/dorian/module.cpp",
    "services/daemon/serving.cpp",
}


def part_of(path):
    return next((part for part in LAYERS if path.startswith(part + "/")), None)


def names_foreign_table(part, line):
    if part == "services/migration":  # It fills the services' tables from caGrid's.
        return False
    owners = re.findall(r"(?:(\w+)::)?tables::", line)
    owns_none = part in ("services/console", "services/daemon")
    return any(owns_none or owner not in ("", part.rpartition("/")[2]) for owner in owners)


def breaches(path, text):
    part = part_of(path)
    if part is None:
        yield 1, "its folder is in no layer; add it to tests/lint/layers.py"
        return
    for number, line in enumerate(text.splitlines(), 1):
        if names_foreign_table(part, line):
            yield number, "only the part that owns a table may name it"
        found = re.match(r'\s*#\s*include\s*["<](.+)[">]', line)
        included = found[1] if found else ""
        target = part_of(included)
        if ".." in included.split("/"):
            yield number, f"include {included} by its path from the top folder"
        elif included.startswith(("services/", "tests/")) and target is None:
            yield number, f"{included} is in no layer"
        elif target and LAYERS.index(target) > LAYERS.index(part):
            yield number, f"{part} may not include {target}"
        elif target == "clients" and part != "clients" and path not in CALLERS:
            yield number, "only a file that calls another server may include clients"


def main(top):
    problems = [
        f"{path.relative_to(top)}:{number}: {problem}"
        for folder in ("generated", "gsi", "model", "clients", "services")
        for path in sorted((top / folder).rglob("*.[ch]pp"))
        for number, problem in breaches(str(path.relative_to(top)), path.read_text())]
    return "\n".join(problems) or None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
