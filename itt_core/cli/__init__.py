"""The `itt` command."""

import ast
import sys
from importlib import import_module
from pathlib import Path
from typing import Literal

import typer

from itt_core.cli.outputs import sparing_inputs
from itt_core.cli.printing import adapt_to_console
from itt_core.model.errors import AmbiguousInputError, InputError

COMMANDS = (
    "app",
    "visits",
    "legs",
    "intervals",
    "roads",
    "locate",
    "plan",
    "evaluate",
    "promise",
    "track",
    "backtest",
    "case-study",
    "report",
    "project",
)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends with one message and exit code 2."""
    arguments = sys.argv[1:] if arguments is None else arguments
    adapt_to_console()
    first_word = next((word for word in arguments if word != "--"), None)
    chosen = [command for command in COMMANDS if command == first_word]
    # Loading Rich would double the wait for the list of commands.
    markup: Literal["rich"] | None = "rich" if chosen else None
    itt = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=markup,
    )
    itt.callback(help="Delivery routes that stay good when traffic varies.")(lambda: None)
    # Each command is the function of its name in the module of its name. Importing only the one
    # that is asked for keeps the start quick.
    for command in chosen or COMMANDS:
        name = command.replace("-", "_")
        if chosen:
            itt.command(command)(sparing_inputs(getattr(import_module(f"{__name__}.{name}"), name)))
        else:
            itt.command(command, short_help=_summary(name))(lambda: None)
    try:
        itt(arguments, prog_name="itt")
    except InputError as error:
        from itt_core.cli.reading import tell, with_remedy

        tell(with_remedy(error) if isinstance(error, AmbiguousInputError) else str(error))
        sys.exit(2)


def _summary(name: str) -> str:
    """The first paragraph of a command's docstring, read without importing its libraries."""
    module = ast.parse(Path(__file__).with_name(f"{name}.py").read_bytes())
    functions = {each.name: each for each in module.body if isinstance(each, ast.FunctionDef)}
    return (ast.get_docstring(functions[name]) or "").partition("\n\n")[0].replace("\n", " ")
