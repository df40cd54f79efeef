"""What the user says of a file, and how the names in it are matched and listed."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field

from basics.errors import InputError
from basics.typos import suggest
from surveillance.spreadsheets.cells import vocabulary as known

MOST_LISTED = 12
NO_PREDATOR = "none"  # as the predator, it has the prey read alone
BY_COLUMNS = "columns"  # as the column of sites, it makes each column of counts a site


Codes = str | float | Sequence[str | float] | None


@dataclass(frozen=True)
class Choices:
    """The flags that were given. The rest is worked out."""

    time: str | None = None
    prey: str | None = None
    predator: str | None = None
    count: str | None = None
    sheet: str | None = None
    where: dict[str, tuple[str, ...]] = field(default_factory=dict)
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    predator_time: str | None = None
    by: str | None = None
    control: str | None = None
    removed: str | None = None
    lower: str | None = None
    upper: str | None = None
    missing: tuple[str, ...] = ()
    log: bool = False

    @classmethod
    def of(
        cls,
        *,
        where: Mapping[str, str | Sequence[str]] | None = None,
        missing: Codes = None,
        log: bool = False,
        **flags: object,
    ) -> "Choices":
        """From keywords, in which a column's number need not be text."""
        return cls(
            where={name: _texts(values) for name, values in (where or {}).items()},
            missing=() if missing is None else _texts(missing),
            log=bool(log),
            **{name: str(value) for name, value in flags.items() if value is not None},
        )

    def as_flags(self) -> list[str]:
        given = asdict(self)
        kept = [
            f"{name}={value}" for name, values in given.pop("where").items() for value in values
        ]
        repeated = [("where", rows) for rows in kept]
        repeated += [("missing", code) for code in given.pop("missing")]
        switches = ["--log"] if given.pop("log") else []
        flags = [(name, value) for name, value in [*given.items(), *repeated] if value is not None]
        return [*(word for name, value in flags for word in (flag_for(name), value)), *switches]


def _texts(values: object) -> tuple[str, ...]:
    return tuple(map(str, values if isinstance(values, list | tuple) else [values]))


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def quoted(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    return ", ".join(f"'{name[:60]}'" for name in names[:MOST_LISTED]) + more


def pick(flag: str, wanted: str, names: Sequence[str], places: Sequence[int] = ()) -> int:
    """The index of what a flag names: in full, by its number, or by a word that only it has."""
    tests = (
        lambda i: names[i] == wanted,
        lambda i: names[i].casefold() == " ".join(wanted.split()).casefold(),
        lambda i: bool(places) and str(places[i]) == wanted,
        lambda i: set() < set(known.words(wanted)) <= set(known.words(names[i])),
    )
    for test in tests:
        found = list(filter(test, range(len(names))))
        if len(found) == 1:
            return found[0]
        if found:
            numbers = f" ({', '.join(str(places[i]) for i in found)})" if places else ""
            raise InputError(
                f"{flag}: '{wanted}' fits {quoted([names[i] for i in found])}. "
                f"Give the full name or the column's number{numbers}."
            )
    raise InputError(f"{flag}: there is no '{wanted}'. {suggest(wanted, names[:40])}")
