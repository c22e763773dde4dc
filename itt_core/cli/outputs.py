"""The check, made for every command, that it writes over none of the files it reads."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from itt_core.model.errors import InputError

# The parameters that name a file to write. A path in any other parameter is an input.
OUTPUTS = ("output", "propose_stops")
# These are never read as part of a log, so one inside a folder of logs is not an input.
_NEVER_READ = (".html", ".itt")


def sparing_inputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command, but refusing before it starts if an output would replace an input."""

    @functools.wraps(command)
    def checked(**given: Any) -> Any:
        _check(given)
        return command(**given)

    return checked


def _check(given: Mapping[str, Any]) -> None:
    outputs = [Path(given[name]) for name in OUTPUTS if given.get(name)]
    if len({output.resolve() for output in outputs}) < len(outputs):
        raise InputError(f"Two results would be written to {outputs[0]}. Give each its own file.")
    others = (value for name, value in given.items() if name not in OUTPUTS)
    values = (each for value in others for each in (value if isinstance(value, list) else [value]))
    # Text counts too, because some flags take either a file or something else, such as a URL.
    inputs = [each for each in values if isinstance(each, Path | str)]
    for output in outputs:
        if any(_is_read_with(output, source) for source in inputs):
            raise InputError(
                f"{output} is one of this command's inputs, and writing there would destroy it. "
                "Write to another file."
            )


def _is_read_with(output: Path, source: Path | str) -> bool:
    """Whether `output` is the file `source` under any name, or a file in the folder `source`."""
    try:
        if not output.is_file():
            return False
        if isinstance(source, Path) and source.is_dir():
            inside = source.resolve() in output.resolve().parents
            return inside and output.suffix.lower() not in _NEVER_READ
        return output.samefile(source)
    except (OSError, ValueError):  # `source` names no file
        return False
