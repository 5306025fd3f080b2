"""Turns the first fault in a table into one message that names the file, the key and the cause."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from studwall.errors import InputError
from studwall.wall.base import KeyedError
from studwall.wall.sections import SHAPES

Model = TypeVar("Model", bound=BaseModel)

_CAUSES = {
    "missing": "is missing",
    "model_type": "must be a table",
    "model_attributes_type": "must be a table",
    "tuple_type": "must be a list, in square brackets",
}
_REWORDINGS = {"Input should": "must", "Tuple should": "must", "String should": "must", " after validation": ""}


def first_fault(failure: ValidationError) -> tuple[str, str]:
    """Its dotted key, and its cause."""
    error = failure.errors()[0]
    steps = [f"[{step}]" if isinstance(step, int) else f".{step}" for step in error["loc"] if step not in SHAPES]
    raised = error.get("ctx", {}).get("error")
    if isinstance(raised, KeyedError) and raised.key:
        steps.append(f".{raised.key}")
    cause = str(raised) if raised else _CAUSES.get(error["type"])
    if cause is None:
        cause = error["msg"]
        given = repr(error["input"])
        for theirs, ours in _REWORDINGS.items():
            cause = cause.replace(theirs, ours)
        if len(given) < 60:
            cause += f" (it is {given})"
    return "".join(steps).lstrip(".")[:200], cause[:2000]


def validated(model: type[Model], table: Any, source: object) -> Model:
    """Raises InputError with the first fault, as `source: key: cause`."""
    try:
        return model.model_validate(table)
    except ValidationError as failure:
        key, cause = first_fault(failure)
    raise InputError(f"{source}: {key or 'wall'}: {cause}")
