"""libpq's service files, and connection strings that name several hosts."""

import pytest

from harness.grid import PASSWORD
from harness.postgresql import PostgreSql
from harness.programs import GAARDSD, run


def init(folder, connection, env=None, status=0):
    (folder / "connection").write_text(connection)
    return run(GAARDSD, "init", "--home", folder / "home", "--admin-password-file", "-",
               "--postgresql-file", folder / "connection", stdin=PASSWORD, env=env, status=status)


def service_file(postgresql, folder, *more):
    options = postgresql.database(folder).read_text().split()
    (folder / "services").write_text("\n".join(["[grid]", *more, *options, ""]))
    return {"PGSERVICEFILE": folder / "services"}


# This PostgreSQL has no TLS, so whoever demands it gets no connection.
def test_the_sslmode_of_a_service_file_holds(postgresql, tmp_path):
    env = service_file(postgresql, tmp_path, "sslmode=require")
    assert "SSL was required" in init(tmp_path, "service=grid", env, status=1)
    init(tmp_path, "service=grid sslmode=disable", env)


def test_the_sslmode_of_the_environment_holds(postgresql, tmp_path):
    connection = postgresql.database(tmp_path).read_text()
    assert "SSL was required" in init(tmp_path, connection, {"PGSSLMODE": "require"}, status=1)


@pytest.mark.parametrize("sslmode, status", [((), 1), (("sslmode=prefer",), 0)])
def test_another_machine_in_a_service_file_needs_tls_unless_that_says_otherwise(
        postgresql, tmp_path, sslmode, status):
    # With an address beside it, the name is not looked up.
    env = service_file(postgresql, tmp_path, "host=db.invalid", "hostaddr=127.0.0.1", *sslmode)
    assert ("SSL was required" in init(tmp_path, "service=grid", env, status)) == bool(status)


def test_the_writable_host_is_found_after_a_standby(new_grid, postgresql, tmp_path):
    connection = postgresql.database(tmp_path)
    standby = PostgreSql(following=postgresql)
    try:
        assert standby.sql("SELECT pg_is_in_recovery()") == "t"
        connection.write_text(connection.read_text().replace(
            "host=127.0.0.1 port=", f"host=127.0.0.1,127.0.0.1 port={standby.port},"))
        new_grid("--postgresql-file", connection).start().user()
    finally:
        standby.close()
