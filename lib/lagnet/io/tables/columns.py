"""Which column plays which role: as the user says, by its name, or by being the only one left."""

import re
from collections.abc import Iterable

import pandas as pd

from lagnet.io.reading import STREAM_CURE, listed, quoted
from lagnet.io.tables import kinds
from lagnet.io.tables.delimited import CASCADES_CURE
from lagnet.io.tables.kinds import answers, holds_times, is_indicator, is_row_counter, may_be_time
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import (
    LITERAL,
    POSSIBLE,
    UNIX_TIME,
    USUAL,
    is_date,
    is_measure,
    name_fit,
    untyped,
)
from lagnet.support.messages import LagnetError

PANEL_CURE = "If this is a panel, with a column of 0 and 1 for each item, add --layout panel."


def given_columns(table: Table) -> dict[str, int]:
    """The column of each role for which an option names one."""
    reading = table.reading
    return {role: given_column(table, role) for role in reading.roles if reading.gives(role)}


def given_column(table: Table, option: str) -> int:
    """The column that an option names, in any case, or numbers from 1."""
    found = columns_meant(table, table.reading.options[option])
    if len(found) != 1:
        cause = "several columns are called" if found else "it has no column"
        raise _choice_error(table, f"{cause} {quoted(table.reading.options[option])}", [option])
    return found[0]


def columns_meant(table: Table, wanted: object) -> list[int]:
    if isinstance(wanted, str) and table.names:
        for spelling in (str.strip, lambda name: name.strip().casefold(), untyped):
            if found := [
                at for at in table.columns if spelling(table.name(at)) == spelling(wanted)
            ]:
                return found
    return [at for at in table.columns if str(at + 1) == str(wanted)]


def columns_called(table: Table, pattern: str) -> list[int]:
    """Those whose name, as plain words, fits `pattern`, and which were given no role."""
    taken = given_columns(table).values()
    named = [at for at in table.columns if re.fullmatch(pattern, table.plain_name(at))]
    return [at for at in named if at not in taken]


def marks_rows(table: Table, column: int, option: str) -> bool:
    """Whether a column that is given for `option`, or called so, says by 0 and 1 what counts."""
    flag = table.reading.flag(option)
    said = answers(table, column)
    is_other = said == kinds.OTHER
    if table.reading.gives(option):
        table.refuse(is_other, column, f"is neither 0 nor 1, which {flag} needs.")
        return True
    if is_other.any() and kinds.YES in said and kinds.NO in said:
        table.reading.warn(
            f"kept the rows with {table.title(column)} 0, as that column also holds "
            f"{table.first(is_other, column)} ({table.place(is_other)}). "
            f"Make it 0 and 1 to drop them, or add {flag} none."
        )
    return is_indicator(table, column)


def choose_columns(table: Table) -> list[int]:
    """The column for each role of the reading."""
    reading = table.reading
    roles = reading.roles
    chosen = given_columns(table)
    if len(set(chosen.values())) < len(chosen):
        both = " and ".join(map(reading.flag, chosen))
        raise reading.error(f"one column cannot play two roles. Check {both}.")
    for least in (USUAL, POSSIBLE):
        for role in [role for role in roles if role not in chosen]:
            found = _by_name(table, role, least, chosen.values())
            if len(found) > 1:
                titles = " and ".join(map(table.title, found[:4]))
                raise _choice_error(table, f"{titles} could each be the {role}", [role])
            if found:
                chosen[role] = found[0]
    guessed = [role for role in roles if role not in chosen]
    if guessed:
        chosen |= _by_elimination(table, guessed, table.others(chosen.values()))
    if unknown := [role for role in roles if role not in chosen]:
        cause = f"cannot tell which column holds the {' or the '.join(unknown)}"
        if "time" in unknown and not any(
            may_be_time(table, at) for at in table.others(chosen.values())
        ):
            cause = "no column holds a time, and a log must say when each node adopted"
        raise _choice_error(table, cause, unknown)
    if any(not reading.gives(r) and name_fit(table.name(chosen[r]), r) != LITERAL for r in roles):
        took = ", ".join(f"{table.title(chosen[role])} as the {role}" for role in roles)
        cure = reading.cure(f" To choose others, use {', '.join(map(reading.flag, roles))}.")
        notify = reading.warn if guessed and table.names and reading.is_log else reading.inform
        notify(f"took {took}.{cure}")
    return [chosen[role] for role in roles]


def _by_name(table: Table, role: str, least: int, taken: Iterable[int]) -> list[int]:
    """The columns whose names fit `role` best."""
    fits = {at: name_fit(table.name(at), role) for at in table.columns if at not in taken}
    found = [at for at in fits if fits[at] >= least]
    if role == "time" and (least == POSSIBLE or len(found) > 1):
        found = [at for at in found if holds_times(table, at)]
    found = [at for at in found if table.sample(at)] or found
    best = [at for at in found if fits[at] == max(fits[other] for other in found)]
    if len(best) < len(found):
        passed_over = ", ".join(table.title(at) for at in found if at not in best)
        table.reading.inform(f"took {table.title(best[0])} as the {role}, not {passed_over}.")
    if len(best) > 1 and role in ("node", "item"):  # an id and a name may stand for the same
        combinations = pd.DataFrame({at: table.text(at).array for at in best}).drop_duplicates()
        return best[:1] if all(combinations[at].is_unique for at in best) else best
    return best


def _by_elimination(table: Table, roles: list[str], free: list[int]) -> dict[str, int]:
    """The columns of as many of `roles` as are clear."""
    reading = table.reading
    if len(free) > len(roles) and (table.names or reading.is_log):
        free = [at for at in free if not is_row_counter(table, at)]
    if len(free) > len(roles) and reading.is_log and "item" not in reading.roles:
        free = [at for at in free if table.text(at).nunique() > 1]
    if not reading.is_log:  # an edge list has its two ends first, and then any attributes
        free = [at for at in free if _may_be_end(table, at)][: len(roles)]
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


def _may_be_end(table: Table, column: int) -> bool:
    name = table.name(column)
    is_of_log = name_fit(name, "time") >= USUAL or name_fit(name, "item") == LITERAL
    is_arrow = all(re.fullmatch(r"[-<=>]+", cell) for cell in table.sample(column))
    return not (is_of_log or is_measure(name) or is_arrow)


def _choice_error(table: Table, cause: str, options: list[str]) -> LagnetError:
    """An error that asks for `options`, lists the columns, and names the layouts that may fit."""
    reading = table.reading
    cure = reading.cure(
        f"Choose with {' and '.join(map(reading.flag, options))}, by name or position",
        f"Call the right columns {' and '.join(reading.roles)}",
    )
    if len(table.columns) < len(reading.roles):
        cause = f"it needs a column each for {', '.join(reading.roles)}"
        other = reading.cure(f", or set {reading.flag('separator')}") if table.separator else ""
        cure = f"Add what is missing{other}"
    titles = {at: table.name(at) or table.cell(0, at) for at in table.columns}
    columns = listed([f"{at + 1} {quoted(title)}" for at, title in titles.items() if title])
    message = [f"{cause}.\n{cure}. The columns are {columns}."]
    if "item" in reading.roles and not reading.gives("item") and not reading.cuts_episodes:
        if table.separator and not table.names:
            message.append(CASCADES_CURE)
        if any(is_indicator(table, at) for at in table.columns[:50]):
            message.append(PANEL_CURE)
        elif "item" in options:
            message += [STREAM_CURE, "One outbreak cannot give a network, which takes many items."]
    return reading.error(" ".join(message))
