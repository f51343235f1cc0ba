"""The lint step that holds includes to the layers."""

import sys

import pytest

from harness.programs import PROJECT, run


def lint(top, path, line, status):
    (top / path).parent.mkdir(parents=True)
    (top / path).write_text(f"#pragma once\n{line}\n")
    return run(sys.executable, PROJECT / "tests/lint/layers.py", top, status=status)


@pytest.mark.parametrize("path, line, said", [
    ("gsi/a.hpp", '#include "model/vo/types.hpp"', "a.hpp:2: gsi may not include model"),
    ("model/vo/a.hpp", "#include <clients/port.hpp>", "model may not include clients"),
    ("services/platform/a.cpp", '#include "services/core/ca/ledger.hpp"', "may not include"),
    ("services/core/identity/a.cpp", '#include "services/sso/stack.hpp"', "may not include"),
    ("services/vo/a.cpp", '#include "services/daemon/home.hpp"', "may not include"),
    ("services/vo/a.cpp", '#include "../daemon/home.hpp"', "from the top folder"),
    ("services/vo/a.cpp", '#include "clients/http.hpp"', "calls another server"),
    ("services/vo/a.cpp", "identity::tables::admins.all(reader);", "owns a table"),
    ("services/console/a.cpp", "tables::admins.all(reader);", "owns a table"),
    ("services/novel/a.cpp", "", "in no layer"),
])
def test_a_breach_is_named(tmp_path, path, line, said):
    assert said in lint(tmp_path, path, line, 1)


def test_an_include_of_a_lower_layer_passes(tmp_path):
    assert lint(tmp_path, "services/vo/a.cpp", '#include "services/sso/stack.hpp"', 0) == ""
