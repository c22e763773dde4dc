"""The question that is asked before an upload takes the place of a project's travel times."""

from itt_core.model.errors import AmbiguousInputError
from itt_core.project.dataset import Dataset
from itt_core.project.words import counted


def ask_before_replacing(dataset: Dataset, file: str, is_log: bool) -> None:
    """Raise the question if there is something to lose. One log is added to another, unasked."""
    if dataset.table is not None:
        name, size = "interval table", counted(len(dataset.table.ids), "stop")
    elif dataset.legs is not None and not is_log:
        name, size = "log", counted(len(dataset.legs), "drive")
    else:
        return
    raise AmbiguousInputError(
        f"A project has one source of travel times, so {file} would replace its {name} of {size}. "
        "To keep both, start a new project under the project's name.",
        "replaces",
        {f"Replace the {name}": True},
    )
