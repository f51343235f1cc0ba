"""The Debian package and the installed library, used from outside the checkout."""

import re

import pytest

from harness import grid as grids
from harness.programs import BUILD, PROJECT, run

pytestmark = pytest.mark.optimised

PROGRAM = """#include <cstdio>
#include "clients/grouper/client.hpp"
int main(int, char** given) {
  using namespace gaards;
  grouper::Client groups(given[1], ClientSecurity::from_environment());
  const grouper::GroupName name(given[2]);
  std::puts(groups.is_member_of(name, grouper::Subject(given[3])) ? "yes" : "no");
}
"""
RELEASED_NAMES = """using gaards::carries_secret, gaards::Url, gaards::PortType, gaards::MailServer,
    gaards::CallerDescription, gaards::AuditRecord, gaards::read_sheet, gaards::audit::Search,
    gaards::dorian::TrustedIdp, gaards::grouper::read_member_sheet, gaards::faults::internal;
constexpr gaards::FaultType own_type{"urn:a", "OwnFault", "a"};
const gaards::Fault own_fault(own_type, "{}", 1);
const gaards::x509::Verdict own_verdict{false, "a reason", gaards::GridIdentity("/CN=a")};
"""


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    [made] = folder.glob("gaards_*.deb")
    run("dpkg-deb", "--raw-extract", made, folder / "root")
    return folder / "root"


def test_its_programs_do_the_main_job_and_know_nothing_of_the_checkout(
        package, new_grid, monkeypatch):
    for name in "gaards", "gaardsd":
        assert str(PROJECT).encode() not in (package / "usr/bin" / name).read_bytes()
        monkeypatch.setattr(grids, name.upper(), package / "usr/bin" / name)
    grid = new_grid().start()
    user = grid.user()
    user.run("group", "check", grid.group("trial:reviewers", user))
    assert re.search("Depends: .*adduser.*libpq5", (package / "DEBIAN/control").read_text())


def test_each_schema_of_others_is_credited(package):
    docs, schemas = package / "usr/share/doc/gaards", package / "usr/share/gaards/schema"
    notice, terms = (docs / "NOTICE").read_text(), (docs / "copyright").read_text()
    taken, followed = list(schemas.glob("external/*")), list(schemas.glob("wsrf/*"))
    assert taken and followed and "schema/wsrf/*" in terms
    assert [each.name for each in taken + followed if each.name not in notice] == []
    assert [each.name for each in taken if f"external/{each.name}" not in terms] == []


def test_systemd_finds_the_unit_well_confined(package):
    report = run("systemd-analyze", "security", "--offline=true", "--threshold=20",
                 package / "usr/lib/systemd/system/gaardsd.service")
    assert "Overall exposure level" in report and "Unknown" not in report


@pytest.mark.parametrize("page, words", [("man1/gaards.1", "gaards group add-member"),
                                         ("man8/gaardsd.8", "--postgresql-file FILE")])
def test_groff_sets_the_manuals_without_a_warning(package, page, words):
    text = run("groff", "-man", "-ww", "-Tascii", "-P-cbou",
               stdin=run("gzip", "-dc", package / f"usr/share/man/{page}.gz"))
    assert words in text and "troff:" not in text


@pytest.mark.parametrize("line, offered", [
    ("gaards gro", "group"), ("gaards --json group request d", "disable"),
    ("gaardsd restore file --p", "--postgresql-file"), ("gaardsd restore sav", "")])
def test_bash_completes(package, line, offered):
    script = (
        'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_$1"; echo "${COMPREPLY[*]}"')
    words = line.split()
    assert run("bash", "-c", script, package / "usr/share/bash-completion/completions" / words[0],
               *words).strip() == offered


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    run("cmake", "--install", BUILD, "--component", "library", "--prefix", folder / "elsewhere")
    return (folder / "elsewhere").rename(folder / "prefix")


def test_every_released_header_compiles_at_its_path(prefix):
    headers = (PROJECT / "tests/system/released-headers.txt").read_text().split()
    [description] = prefix.rglob("gaards.pc")
    flags = run("pkg-config", "--cflags", description, "libxml-2.0").split()
    assert len(headers) == 126
    run("g++", "-std=c++20", "-fsyntax-only", *flags, "-x", "c++", "-",
        stdin="".join(f'#include "{header}"\n' for header in headers) + RELEASED_NAMES)


def test_a_program_is_built_on_the_installed_library_in_both_ways(grid, prefix, tmp_path):
    (tmp_path / "check.cpp").write_text(PROGRAM)
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25)\nproject(check CXX)\n"
        "find_package(gaards 0.1 REQUIRED)\n"
        "add_executable(check check.cpp)\ntarget_link_libraries(check gaards::clients)\n")
    run("cmake", "-G", "Ninja", "-S", tmp_path, "-B", tmp_path / "out",
        f"-DCMAKE_PREFIX_PATH={prefix}")
    assert str(PROJECT) not in run("ninja", "-v", "-C", tmp_path / "out")
    [description] = prefix.rglob("gaards.pc")
    flags = run("pkg-config", "--cflags", "--libs", description).split()
    run("g++", "-std=c++20", tmp_path / "check.cpp", "-o", tmp_path / "check", *flags)

    name = grid.group("trial:reviewers", grid.admin)
    for program in tmp_path / "out/check", tmp_path / "check":
        assert [run(program, grid.url, name, each, env=grid.admin.env)
                for each in (grid.admin.identity, "/CN=other")] == ["yes\n", "no\n"]
