"""How a scenario key is declared: its label, unit, range and help are written once, here."""

from dataclasses import dataclass
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, model_validator

REQUIRED: Any = ...


@dataclass(frozen=True)
class About:
    """What the window, the error messages and the docs say of one key."""

    label: str
    help: str
    unit: str = ""
    low: float | None = None
    high: float | None = None
    typical: float | None = None  # the far end of a slider
    live: bool = False  # may change while a run goes on


def key(
    default: Any,
    label: str,
    help: str,
    *,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    typical: float | None = None,
    live: bool = False,
    max_length: int | None = None,
    pattern: str | None = None,
) -> Any:
    field: Any = Field(default, ge=low, le=high, max_length=max_length, pattern=pattern)
    field.metadata.append(About(label, help, unit, low, high, typical, live))
    return field


class Table(BaseModel):
    """One table of a scenario file."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def about(cls, name: str) -> About:
        return next(item for item in cls.model_fields[name].metadata if isinstance(item, About))

    def replace(self, **keys: Any) -> Self:
        """A copy with some keys changed, unchecked."""
        return self.model_copy(update=keys)

    @model_validator(mode="before")
    @classmethod
    def _forgive_letter_case(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        tidy, fields = {}, cls.model_fields
        for written, value in table.items():
            name = written.lower() if str(written).lower() in fields else written
            if name in tidy:
                raise ValueError(f"'{name}' is given twice. Keep one.")
            kind = fields[name].annotation if name in fields else None
            if isinstance(value, str) and get_origin(kind) is Literal:
                value = value.strip().lower()
            elif isinstance(value, bool):
                kinds = {kind, *get_args(kind)}
                if bool not in kinds and kinds & {int, float}:
                    value = str(value)  # or Pydantic would read true as 1
            tidy[name] = value
        return tidy


def table_in(annotation: Any) -> type[Table] | None:
    """The kind of table that a field holds, alone or in a list or by name."""
    kinds = (annotation, *get_args(annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, Table)), None)
