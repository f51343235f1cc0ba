from dataclasses import dataclass
from typing import Callable

ANYONE = ("anonymous", "ordinary", "admin")
IDENTIFIED = ("ordinary", "admin")
ADMIN = ("admin",)


@dataclass
class Row:
    """`prepare` takes the world and gives fresh arguments: a list, a dict, or the body as text."""

    operation: str
    allowed: tuple
    prepare: Callable = lambda world: []
