"""Which column plays which role: as the user says, by its name, or by being the only one left."""

import logging
import re
from collections.abc import Collection
from dataclasses import replace

import pyarrow.compute as pc

from lagnet.io.reading import quoted
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import (
    LITERAL,
    POSSIBLE,
    UNIX_TIME,
    USUAL,
    is_date,
    is_missing,
    is_time,
    name_fit,
    untyped,
    words,
)
from lagnet.support.messages import LagnetError, notices

_ROW_NUMBERS = re.compile(r"|unnamed0|index|indexlevel0|x|v1|#|row|rowid|rownames?|id|no")
#: Columns of numbers that are neither a time nor the end of an edge.
_MEASURES = re.compile(
    r"id|weight|tie|score|rating|stars|price|amount|quantity|count|rank|type|label"
)


def choose_columns(table: Table, time: int | None = None) -> list[int]:
    """The position of the column for each role of the reading. `time` fixes that of the time."""
    roles = table.reading.roles
    given = {role: given_column(table, role) for role in roles if role in table.reading.options}
    chosen = given | ({} if time is None else {"time": time})
    if len(set(chosen.values())) < len(chosen):
        both = " and ".join(map(table.reading.flag, given))
        raise table.reading.error(f"one column cannot play two roles. Check {both}.")
    ambiguous: dict[str, list[int]] = {}
    for least in (USUAL, POSSIBLE):
        for role in [role for role in roles if role not in chosen | ambiguous]:
            found = _by_name(table, role, least, chosen)
            if len(found) > 1:
                ambiguous[role] = found
            elif found:
                chosen[role] = found[0]
    guessed = [role for role in roles if role not in chosen | ambiguous]
    if guessed:
        taken = [*chosen.values(), *(at for found in ambiguous.values() for at in found)]
        chosen |= _by_elimination(table, guessed, taken)
    if len(chosen) < len(roles):
        raise _undecided(table, chosen, ambiguous)
    if any(
        role not in given and name_fit(table.name(chosen[role]), role) < LITERAL for role in roles
    ):
        notices.log(
            logging.WARNING if guessed and table.names and "time" in roles else logging.INFO,
            "%s: took %s. To choose others, use %s.",
            table.reading.name,
            ", ".join(f"{table.title(chosen[role])} as the {role}" for role in roles),
            ", ".join(map(table.reading.flag, roles)),
        )
    return [chosen[role] for role in roles]


def given_column(table: Table, role: str) -> int:
    """The column that an option names, in any case, or numbers from 1."""
    wanted, names = table.reading.options[role], table.names or []
    if isinstance(wanted, str):
        for spelling in (str.strip, lambda name: name.strip().casefold(), untyped):
            found = [at for at, name in enumerate(names) if spelling(name) == spelling(wanted)]
            if len(found) > 1:
                raise _choose(table, f"several columns are called {quoted(wanted)}", [role])
            if found:
                return found[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    raise _choose(table, f"it has no column {quoted(wanted)}", [role])


def without_absent_choices(table: Table) -> Table:
    """Forget each inherited option that names a column which this table lacks."""
    reading, options = table.reading, dict(table.reading.options)
    for role in reading.inherited & {*reading.roles, "status"}:
        try:
            given_column(table, role)
        except LagnetError:
            if (role, options[role]) != ("status", "none"):
                del options[role]
    return replace(table, reading=replace(reading, options=options))


def holds_times(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample(column) if not is_missing(cell)]
    return sum(map(is_time, cells)) * 2 > len(cells) or not cells


def is_row_counter(table: Table, column: int) -> bool:
    """The index that pandas and R write in front of a table."""
    if column or not _ROW_NUMBERS.fullmatch("".join(words(table.name(column)))):
        return False
    cells = table.sample(column)
    if table.names and not table.name(column):
        return all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _by_name(table: Table, role: str, least: int, chosen: dict[str, int]) -> list[int]:
    """The columns whose names fit `role` best."""
    fits = {at: name_fit(table.name(at), role) for at in _free(table, chosen.values())}
    found = [at for at in fits if fits[at] >= least]
    if role == "time" and (least == POSSIBLE or len(found) > 1):
        found = [at for at in found if holds_times(table, at)]
    if len(found) > 1:
        found = [at for at in found if table.sample(at)] or found
    if len(found) < 2:
        return found
    literal = [at for at in found if fits[at] == LITERAL]
    if len(literal) == 1:
        passed_over = ", ".join(table.title(at) for at in found if at not in literal)
        notices.info("%s: took %r as the %s, not %s.", table.reading.name, role, role, passed_over)
        return literal
    if role in ("node", "item") and all(_correspond(table, found[0], at) for at in found[1:]):
        return found[:1]
    return found


def _correspond(table: Table, one: int, other: int) -> bool:
    """Whether two columns name the same things, as an id and a name do."""
    first, second = table.text(one), table.text(other)
    both = pc.binary_join_element_wise(first, second, "\0")
    return len(first.unique()) == len(second.unique()) == len(both.unique())


def _by_elimination(table: Table, roles: list[str], taken: list[int]) -> dict[str, int]:
    """The columns of as many of `roles` as are clear."""
    free = [at for at in _free(table, taken) if table.sample(at)]
    is_log = "time" in table.reading.roles
    if len(free) > len(roles) and (table.names or is_log):
        free = [at for at in free if not is_row_counter(table, at)]
    if not is_log:
        free = _likely_ends(table, free)[: len(roles)]
    time = _likely_time(table, free, len(roles)) if "time" in roles else None
    found = {} if time is None else {"time": time}
    if len(free) != len(roles) or ("time" in roles and time is None):
        return found
    rest = zip((r for r in roles if r != "time"), (at for at in free if at != time), strict=True)
    return found | dict(rest)


def _likely_time(table: Table, free: list[int], open_roles: int) -> int | None:
    """The only column of dates or Unix times, or if every column is needed, the likeliest one."""
    times = [at for at in free if _may_be_time(table, at)]
    dates = [at for at in times if any(map(is_date, table.sample(at)))]
    if len(dates) == 1:
        return dates[0]
    stamps = [at for at in times if all(map(UNIX_TIME.fullmatch, table.sample(at)))]
    if len(free) <= open_roles:
        last = len(table.columns) - 1
        times = [at for at in times if any("." in cell for cell in table.sample(at))] or times
        # Ids often have nine digits, so only longer Unix times override the usual column order.
        long = [at for at in stamps if at in times and table.sample(at)[0].startswith("1")]
        if len(times) == 1 or (last in times and last in (long or times)):
            return times[-1]
    return stamps[0] if len(stamps) == 1 and not dates else None


def _likely_ends(table: Table, free: list[int]) -> list[int]:
    """Edge lists put the two ends first, and then any number of attributes."""
    if table.names:
        of_log = [at for at in free if name_fit(table.name(at), "time") >= USUAL]
        of_log += [at for at in free if name_fit(table.name(at), "item") == LITERAL]
        return [at for at in free if at not in of_log and not _is_measure(table, at)]
    if len(free) == 3 and not holds_times(table, free[2]):
        first, second, third = ({*table.sample(at)} for at in free)
        if third & (first | second) and not first & second:  # such as "a -> b"
            return []
    return free


def _is_measure(table: Table, column: int) -> bool:
    return bool(_MEASURES.fullmatch(untyped(table.name(column)).lower()))


def _may_be_time(table: Table, column: int) -> bool:
    """Whether a column holds dates, or numbers under a name unlike bandID or play_count."""
    if not holds_times(table, column) or _is_measure(table, column):
        return False
    name = table.name(column)
    is_other = _MEASURES.fullmatch("".join(words(name)[-1:])) or any(
        name_fit(name, role) >= USUAL for role in ("node", "item")
    )
    return not is_other or any(map(is_date, table.sample(column)))


def _free(table: Table, taken: Collection[int]) -> list[int]:
    return [at for at in range(len(table.columns)) if at not in taken]


def _undecided(
    table: Table, chosen: dict[str, int], ambiguous: dict[str, list[int]]
) -> LagnetError:
    """One error for all the roles that are still open."""
    roles = [role for role in table.reading.roles if role not in chosen]
    causes = [
        f"{' and '.join(map(table.title, found[:4]))} could each be the {role}"
        for role, found in ambiguous.items()
    ]
    unknown, free = [role for role in roles if role not in ambiguous], _free(table, chosen.values())
    if "time" in unknown and not any(_may_be_time(table, at) for at in free):
        causes.append("no column holds a time, and a log must say when each node adopted")
        unknown.remove("time")
    elif "item" in unknown and _is_one_outbreak(table, chosen):
        causes.append(
            "no column names an item, and each node has one row. One outbreak cannot give a "
            "network, since that takes many items"
        )
        if len(table.columns) < len(table.reading.roles):
            return table.reading.error(f"{causes[-1]}.")
        unknown.remove("item")
    if unknown:
        causes.append(f"cannot tell which column holds the {' or the '.join(unknown)}")
    return _choose(table, ", and ".join(causes), roles)


def _is_one_outbreak(table: Table, chosen: dict[str, int]) -> bool:
    others = _free(table, [chosen["time"]]) if "time" in chosen else []
    node = chosen.get("node", others[0] if len(others) == 1 else None)
    return node is not None and 1 < len(table) == len(table.text(node).unique())


def _choose(table: Table, cause: str, roles: list[str]) -> LagnetError:
    reading, width = table.reading, len(table.columns)
    shown = [quoted(table.name(at) or [*table.sample(at), ""][0]) for at in range(min(width, 12))]
    listed = ", ".join(f"{at} {text}" for at, text in enumerate(shown, 1)) + ", ..." * (width > 12)
    cure = f"Choose with {' and '.join(map(reading.flag, roles))}, by name or position"
    if width < len(reading.roles):
        cause = f"it needs a column each for {', '.join(reading.roles)}"
        cure = "Add what is missing" + f", or set {reading.flag('separator')}" * bool(
            table.separator
        )
    return reading.error(f"{cause}.\n{cure}. The columns are {listed}.")
