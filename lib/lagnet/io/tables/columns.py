"""Which column plays which role: as the user says, by its name, or by being the only one left."""

from collections.abc import Iterable

import pandas as pd

from lagnet.io.reading import PANEL_CURE, STREAM_CURE
from lagnet.io.tables.choices import choice_error, given_columns
from lagnet.io.tables.indicators import is_indicator
from lagnet.io.tables.kinds import holds_times, is_row_counter, may_be_time
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import (
    LITERAL,
    POSSIBLE,
    UNIX_TIME,
    USUAL,
    XES_NAMES,
    is_date,
    is_measure,
    name_fit,
)
from lagnet.support.messages import LagnetError


def choose_columns(table: Table) -> list[int]:
    """The column for each role of the reading."""
    roles = table.reading.roles
    chosen = given_columns(table)
    if len(set(chosen.values())) < len(chosen):
        both = " and ".join(map(table.reading.flag, chosen))
        raise table.reading.error(f"one column cannot play two roles. Check {both}.")
    ambiguous: dict[str, list[int]] = {}
    for least in (USUAL, POSSIBLE):
        for role in [role for role in roles if role not in chosen | ambiguous]:
            found = _by_name(table, role, least, chosen.values())
            if len(found) > 1:
                ambiguous[role] = found
            elif found:
                chosen[role] = found[0]
    guessed = [role for role in roles if role not in chosen | ambiguous]
    if guessed:
        taken = [*chosen.values(), *(at for found in ambiguous.values() for at in found)]
        chosen |= _by_elimination(table, guessed, table.others(taken))
    if len(chosen) < len(roles):
        raise _undecided(table, chosen, ambiguous)
    _mention_choice(table, chosen, guessed)
    return [chosen[role] for role in roles]


def _by_name(table: Table, role: str, least: int, taken: Iterable[int]) -> list[int]:
    """The columns whose names fit `role` best."""
    fits = {at: name_fit(table.name(at), role) for at in table.columns if at not in taken}
    found = [at for at in fits if fits[at] >= least]
    if XES_NAMES["item"][0] in map(table.plain_name, table.columns):
        standard = [at for at in found if table.plain_name(at) in XES_NAMES.get(role, ())]
        if len(standard) > 1 or (standard and role != "node"):
            return standard
    if role == "time" and (least == POSSIBLE or len(found) > 1):
        found = [at for at in found if holds_times(table, at)]
    if len(found) > 1:
        found = [at for at in found if table.sample(at)] or found
    if len(found) < 2:
        return found
    literal = [at for at in found if fits[at] == LITERAL]
    if len(literal) == 1:
        passed_over = ", ".join(table.title(at) for at in found if at not in literal)
        table.reading.inform(f"took {role!r} as the {role}, not {passed_over}.")
        return literal
    if role in ("node", "item") and _name_the_same(table, found):
        return found[:1]
    return found


def _name_the_same(table: Table, columns: list[int]) -> bool:
    """Whether the columns name the same things, as an id and a name do."""
    combinations = pd.DataFrame({at: table.text(at).array for at in columns}).drop_duplicates()
    return all(combinations[at].is_unique for at in columns)


def _by_elimination(table: Table, roles: list[str], free: list[int]) -> dict[str, int]:
    """The columns of as many of `roles` as are clear."""
    reading = table.reading
    if len(free) > len(roles) and (table.names or reading.is_log):
        free = [at for at in free if not is_row_counter(table, at)]
    if len(free) > len(roles) and reading.is_log and "item" not in reading.roles:
        free = [at for at in free if table.text(at).nunique() > 1]
    if not reading.is_log:
        free = _likely_ends(table, free)[: len(roles)]
    found = {}
    if "time" in roles:
        time = _likely_time(table, free, len(roles))
        if time is None:
            return {}
        found["time"] = time
        roles = [role for role in roles if role != "time"]
        free = [at for at in free if at != time]
    if len(free) == len(roles):
        found.update(zip(roles, free, strict=True))
    return found


def _likely_time(table: Table, free: list[int], open_roles: int) -> int | None:
    """The only column of dates or Unix times, or if every column is needed, the likeliest one."""
    samples = {at: table.sample(at) for at in free if may_be_time(table, at)}
    dates = [at for at, cells in samples.items() if any(map(is_date, cells))]
    if len(dates) == 1:
        return dates[0]
    stamps = [at for at, cells in samples.items() if all(map(UNIX_TIME.fullmatch, cells))]
    if len(free) <= open_roles:
        times = [at for at, cells in samples.items() if "." in "".join(cells)] or list(samples)
        # Ids often have nine digits, so only longer Unix times override the usual column order.
        long = [at for at in stamps if at in times and samples[at][0].startswith("1")]
        if len(times) == 1 or table.columns[-1] in (long or times):
            return times[-1]
    return stamps[0] if len(stamps) == 1 and not dates else None


def _likely_ends(table: Table, free: list[int]) -> list[int]:
    """Edge lists put the two ends first, and then any number of attributes."""
    if table.names:
        return [at for at in free if _may_be_end(table.name(at))]
    if len(free) == 3 and not holds_times(table, free[2]):
        first, second, third = (set(table.sample(at)) for at in free)
        if third & (first | second) and not first & second:  # such as "a -> b"
            return []
    return free


def _may_be_end(name: str) -> bool:
    is_of_log = name_fit(name, "time") >= USUAL or name_fit(name, "item") == LITERAL
    return not is_of_log and not is_measure(name)


def _mention_choice(table: Table, chosen: dict[str, int], guessed: list[str]) -> None:
    reading = table.reading
    roles = reading.roles
    if all(reading.gives(r) or name_fit(table.name(chosen[r]), r) == LITERAL for r in roles):
        return
    took = ", ".join(f"{table.title(chosen[role])} as the {role}" for role in roles)
    cure = reading.cure(
        f"use {', '.join(map(reading.flag, roles))}", f"call them {' and '.join(roles)}"
    )
    message = [f"took {took}. To choose others, {cure}."]
    if "item" in guessed and table.names:
        message += _cures_without_item(table, chosen)
    notify = reading.warn if guessed and table.names and reading.is_log else reading.inform
    notify(" ".join(message))


def _undecided(
    table: Table, chosen: dict[str, int], ambiguous: dict[str, list[int]]
) -> LagnetError:
    """One error for all the roles that are still open."""
    reading = table.reading
    roles = [role for role in reading.roles if role not in chosen]
    causes = [
        f"{' and '.join(map(table.title, found[:4]))} could each be the {role}"
        for role, found in ambiguous.items()
    ]
    unknown = [role for role in roles if role not in ambiguous]
    free = table.others(chosen.values())
    if "time" in unknown and not any(may_be_time(table, at) for at in free):
        causes.append("no column holds a time, and a log must say when each node adopted")
        unknown.remove("time")
    elif "item" in unknown and _is_one_outbreak(table, chosen):
        causes.append(
            "no column names an item, and each node has one row. One outbreak cannot give a "
            "network, since that takes many items"
        )
        if len(table.columns) < len(reading.roles):
            return reading.error(f"{causes[-1]}.")
        unknown.remove("item")
    if unknown:
        causes.append(f"cannot tell which column holds the {' or the '.join(unknown)}")
    cures = _cures_without_item(table, chosen) if "item" in unknown else []
    if "item" in chosen and not reading.gives("item") and is_indicator(table, chosen["item"]):
        cures = [PANEL_CURE]
    return choice_error(table, ", and ".join(causes), roles, cures)


def _cures_without_item(table: Table, chosen: dict[str, int]) -> list[str]:
    """The ways to read a table in which no column is the item."""
    cures = []
    if any(is_indicator(table, at) for at in table.others(map(chosen.get, ("node", "time")))):
        cures.append(PANEL_CURE)
    if not table.reading.cuts_episodes:
        cures.append(STREAM_CURE)
    return cures


def _is_one_outbreak(table: Table, chosen: dict[str, int]) -> bool:
    others = table.others([chosen["time"]]) if "time" in chosen else []
    node = chosen.get("node", others[0] if len(others) == 1 else None)
    if node is None or any(cell.startswith("[") for cell in table.sample(chosen.get("time", node))):
        return False  # a list holds many times
    return len(table) > 1 and table.text(node).is_unique
