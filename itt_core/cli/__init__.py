"""The `itt` command."""

import sys
from importlib import import_module

import typer

from itt_core.cli.outputs import sparing_inputs
from itt_core.cli.printing import adapt_to_console
from itt_core.cli.reading import tell, with_remedy
from itt_core.model.errors import AmbiguousInputError, InputError

COMMANDS = (
    "app",
    "visits",
    "legs",
    "intervals",
    "plan",
    "evaluate",
    "promise",
    "backtest",
    "case-study",
    "report",
    "project",
)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends with one message and exit code 2."""
    arguments = sys.argv[1:] if arguments is None else arguments
    adapt_to_console()
    itt = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    itt.callback(help="Delivery routes that stay good when traffic varies.")(lambda: None)
    # Each command is the function of its name in the module of its name. Importing only the one
    # that is asked for keeps the start quick.
    for command in [name for name in COMMANDS if name in arguments[:1]] or COMMANDS:
        name = command.replace("-", "_")
        itt.command(command)(sparing_inputs(getattr(import_module(f"{__name__}.{name}"), name)))
    try:
        itt(arguments, prog_name="itt")
    except InputError as error:
        tell(with_remedy(error) if isinstance(error, AmbiguousInputError) else str(error))
        sys.exit(2)
