"""Groups of flags that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import typer

Command = Callable[..., Any]


def options_under(heading: str) -> Callable[..., Any]:
    """Makes options, from a help text and any names, that `--help` lists under `heading`."""

    def option(text: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=heading)

    return option


def with_flags(**groups: Command) -> Callable[[Command], Command]:
    """Replace each named parameter of a command by the flags of the function that builds it.

    Typer reads flags from a signature and has no groups of its own. Groups may be nested, and
    may have flags in common.
    """

    def decorate(command: Command) -> Command:
        flags = {name: inspect.signature(build).parameters for name, build in groups.items()}

        shared = {name: flag for group in flags.values() for name, flag in group.items()}

        @functools.wraps(command)
        def expanded(**given: Any) -> Any:
            built = {
                name: build(**{flag: given[flag] for flag in flags[name]})
                for name, build in groups.items()
            }
            return command(**{name: given[name] for name in given.keys() - shared}, **built)

        own = [p for p in inspect.signature(command).parameters.values() if p.name not in groups]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {p.name: p.annotation for p in parameters}
        return expanded

    return decorate
