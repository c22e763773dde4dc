"""Errors a user can act on."""

from collections.abc import Mapping


class InputError(ValueError):
    """Input we cannot use. The message is plain text that names the cause and the remedy."""


class AmbiguousInputError(InputError):
    """Input with more than one fair reading.

    `option` names the reading option that settles it; `choices` maps each answer, in a
    planner's words, to the option's value. It is empty if any value may be the answer.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, object]) -> None:
        super().__init__(message, option, dict(choices))
        self.option = option
        self.choices = dict(choices)

    def __str__(self) -> str:
        return str(self.args[0])
