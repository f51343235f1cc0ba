"""Calls /gridauth, and reads the reply as GridAuth's own clients do."""

import re

from .grid import PASSWORD
from .soap import new_session


def keys_in(text):
    return dict(re.findall(r'<key name="(\w+)">(.*?)</key>', text, re.S))


def reason_in(reply):
    """Why a request was refused, once the refusal is found safe for those clients."""
    assert reply.status_code == 200 and "<key" not in reply.text, reply.text
    return reply.headers["X-GridAuth-Reason"]


class Portal:
    def __init__(self, grid, credential=None):
        self.url = f"{grid.url}/gridauth"
        self.session = new_session(grid, credential)

    def post(self, **fields):
        return self.session.post(self.url, data=fields, timeout=120)

    def keys(self, **fields):
        reply = self.post(**fields)
        assert reply.status_code == 200 and "<key" in reply.text, reply.headers
        return keys_in(reply.text)

    def refused(self, **fields):
        return reason_in(self.post(**fields))

    def login(self, user, password=PASSWORD):
        return self.keys(username=user, password=password)["session"]


def add_user(grid, name, *details, status=0):
    return grid.admin.run(
        "gridauth", "useradd", name, f"email={name}@example.org", "first_name=Test",
        "last_name=User", *details, "--password-stdin", stdin=PASSWORD, status=status)
