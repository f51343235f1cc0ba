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
    denials: tuple = ()


def made(service, operation, make):
    """Prepares arguments by name, with which the administrator has already called an operation."""

    def prepare(world):
        arguments = make(world)
        getattr(world.admin(service), operation)(**arguments)
        return arguments

    return prepare
