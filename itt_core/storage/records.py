"""What the schema is built from, and the conversion between its records and the core's values."""

import json
import math
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, ClassVar

import numpy as np
import pandas as pd
from pydantic import (
    AllowInfNan,
    BaseModel,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
)

from itt_core.storage.contents import Contents

# Most fields are of these types, and passing them by makes a year of days open twice as fast.
_PLAIN = {str, float, int, bool}


class Record(BaseModel):
    """The saved form of a class of the core. Fields are matched by name, in both directions."""

    model_config = ConfigDict(allow_inf_nan=False, ser_json_inf_nan="strings", defer_build=True)

    core: ClassVar[Callable[..., Any]]

    def __init_subclass__(cls, *, of: Callable[..., Any], **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.core = of


class _Reference:
    """Stands in a record for a value that is kept among the contents."""

    def __init__(self, name: str, read: Callable[[Contents, str], Any]) -> None:
        self.name, self.read = name, read


def _stored(
    kind: type, write: Callable[[Contents, Any], str], read: Callable[[Contents, str], Any]
) -> PlainValidator:
    def refer(value: object, info: ValidationInfo) -> _Reference:
        if isinstance(value, kind):
            assert isinstance(info.context, Contents)
            value = write(info.context, value)
        if not isinstance(value, str):
            raise ValueError("This is not the name of a content.")
        return _Reference(value, read)

    return PlainValidator(refer)


def _write_matrix(contents: Contents, matrix: np.ndarray) -> str:
    return contents.add_table(pd.DataFrame({"value": matrix.ravel()}))


def _read_matrix(contents: Contents, name: str) -> np.ndarray:
    values = contents.get_table(name)["value"].to_numpy(float, copy=True)
    return values.reshape(math.isqrt(len(values)), -1)


def _write_bytes(contents: Contents, content: bytes) -> str:
    return contents.add(content, "bin")


_BY_NAME = PlainSerializer(lambda reference: reference and reference.name)

# A DataFrame with all its columns and their types, but without its index.
Table = Annotated[Any, _stored(pd.DataFrame, Contents.add_table, Contents.get_table), _BY_NAME]
# A square array of floats.
Matrix = Annotated[Any, _stored(np.ndarray, _write_matrix, _read_matrix), _BY_NAME]
Bytes = Annotated[Any, _stored(bytes, _write_bytes, Contents.get), _BY_NAME]
# A number that was computed and not typed, so that it may be infinite.
Computed = Annotated[float, AllowInfNan(True)]
Texts = tuple[str, ...]


def encode(kind: Any, value: object, contents: Contents) -> bytes:
    """A value of the core as JSON of the schema's type `kind`. Defaults are left out."""
    record = _adapter(kind).validate_python(value, from_attributes=True, context=contents)
    return _adapter(kind).dump_json(record, exclude_defaults=True)


def decode(kind: Any, saved: object, contents: Contents) -> Any:
    """The core's value for parsed JSON of the schema's type `kind`. It passes the core's checks."""
    return _to_core(_adapter(kind).validate_json(json.dumps(saved), context=contents), contents)


def _to_core(value: Any, contents: Contents) -> Any:
    if isinstance(value, Record):
        # A field that was left out has the default of the format, whatever the core's is by now.
        fields = {
            name: each if not each or type(each) in _PLAIN else _to_core(each, contents)
            for name, each in vars(value).items()
        }
        return type(value).core(**fields)
    if isinstance(value, _Reference):
        return value.read(contents, value.name)
    if isinstance(value, tuple):
        return tuple(_to_core(each, contents) for each in value)
    return value


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
