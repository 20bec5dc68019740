"""The law as it stood in a year: a file in data/, with the amendments in force by then.

A file holds the parameters as first enacted. A change is one entry at its end:

    [[amendment]]
    from_year = 2028
    source = "The amending act and its article"
    set.penalty.eur_per_tonne_vlsfo = "3000"
    add.scope.transhipment_ports = ["EGDAM"]
    remove.scope.exclusions = ["fishing"]
"""

import tomllib
from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, TypeVar, cast

import msgspec

DATA = files("fueleu.rules") / "data"

Table = dict[str, Any]
KeyPath = tuple[str, ...]
Parameters = TypeVar("Parameters")
Loader = TypeVar("Loader", bound=Callable[..., Any])


class LawFileError(Exception):
    """A file in data/ is wrong. It is the product's fault, and never the user's."""


class Act(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    from_year: int
    source: Annotated[str, msgspec.Meta(min_length=1)]


class Amendment(Act, frozen=True):
    set: Table = {}
    """Replaces values. The rest of their table stays."""
    add: Table = {}
    """Appends to lists."""
    remove: Table = {}
    """Takes items from lists, or keys from tables."""


class LawFile(msgspec.Struct, frozen=True):
    enacted: Act
    amendments: list[Amendment]
    """Oldest first. Of two from one year, the later in the file prevails."""
    as_enacted: Table


@cache
def law_names() -> list[str]:
    names = (file.name for file in DATA.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


@cache
def law_file(name: str) -> LawFile:
    table = tomllib.loads((DATA / f"{name}.toml").read_text("utf-8"))
    try:
        enacted = msgspec.convert(table.pop("enacted", None), Act)
        amendments = msgspec.convert(table.pop("amendment", []), list[Amendment])
    except msgspec.ValidationError as error:
        raise LawFileError(
            f"{name}.toml has a wrong [enacted] or [[amendment]]: {error}"
        ) from error
    amendments.sort(key=lambda amendment: amendment.from_year)
    if amendments and amendments[0].from_year < enacted.from_year:
        raise LawFileError(f"{name}.toml has an amendment from before {enacted.from_year}.")
    return LawFile(enacted, amendments, table)


def read_data(name: str, year: int | None = None) -> Table:
    """The file's parameters in that year. Without a year, as first enacted."""
    law = law_file(name)
    table = deepcopy(law.as_enacted)
    for amendment in law.amendments:
        if year is not None and amendment.from_year <= year:
            try:
                _amend(table, amendment)
            except (LookupError, ValueError, TypeError, AttributeError) as error:
                message = f"{name}.toml: {amendment.source} does not fit what it amends: {error!r}"
                raise LawFileError(message) from error
    return table


def as_parameters(name: str, table: Table, shape: type[Parameters]) -> Parameters:
    """A misspelt key is refused, because it would silently change nothing."""
    try:
        parameters = msgspec.convert(table, shape, str_keys=True)
    except msgspec.ValidationError as error:
        raise LawFileError(f"{name}.toml: {error}") from error
    known = msgspec.to_builtins(parameters, str_keys=True)
    for path in _unknown_keys(table, known):
        raise LawFileError(f"{name}.toml: there is no parameter {'.'.join(path)}.")
    return parameters


_CACHES: list[Any] = [law_names, law_file]


def cached_law(load: Loader) -> Loader:
    """`functools.cache`, for what is read from data/."""
    _CACHES.append(cached := cache(load))
    return cast(Loader, cached)


def forget_law() -> None:
    """Makes the next reader read data/ again."""
    for cached in _CACHES:
        cached.cache_clear()


def _amend(table: Table, amendment: Amendment) -> None:
    cited: dict[int, Table] = {}

    def holder_of(path: KeyPath) -> Table:
        holders = [table]
        for key in path[:-1]:
            holders.append(holders[-1].setdefault(key, {}))
        cited.update({id(holder): holder for holder in holders if "source" in holder})
        return holders[-1]

    for path, items in _values(amendment.remove):
        held = holder_of(path)[path[-1]]
        for item in _listed(items):
            if isinstance(held, dict):
                del held[item]
            else:
                held.remove(item)
    for path, items in _values(amendment.add):
        holder_of(path)[path[-1]].extend(_listed(items))
    for path, value in _values(amendment.set):
        holder_of(path)[path[-1]] = value
    for holder in cited.values():  # So that a figure's working cites the amendment too.
        holder["source"] += f", as amended by {amendment.source}"


def _listed(items: object) -> list[Any]:
    if not isinstance(items, list):
        raise TypeError(f"{items!r} is not a list")
    return items


def _values(table: Table, above: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _values(value, (*above, key))
        else:
            yield (*above, key), deepcopy(value)


def _unknown_keys(written: Any, known: Any, above: KeyPath = ()) -> Iterator[KeyPath]:
    if isinstance(written, dict):
        for key, value in written.items():
            if key in known:
                yield from _unknown_keys(value, known[key], (*above, key))
            else:
                yield *above, key
    elif isinstance(written, list):
        for item, known_item in zip(written, known, strict=False):
            yield from _unknown_keys(item, known_item, above)
