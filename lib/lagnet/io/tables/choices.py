"""The columns that options name."""

from collections.abc import Sequence

from lagnet.io.reading import listed, quoted
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import untyped
from lagnet.support.messages import LagnetError


def given_columns(table: Table) -> dict[str, int]:
    """The column of each role for which an option names one."""
    reading = table.reading
    return {role: given_column(table, role) for role in reading.roles if reading.gives(role)}


def given_column(table: Table, option: str) -> int:
    """The column that an option names, in any case, or numbers from 1."""
    wanted = table.reading.options[option]
    if isinstance(wanted, str) and table.names:
        for spelling in (str.strip, lambda name: name.strip().casefold(), untyped):
            found = [at for at in table.columns if spelling(table.name(at)) == spelling(wanted)]
            if len(found) > 1:
                raise choice_error(table, f"several columns are called {quoted(wanted)}", [option])
            if found:
                return found[0]
    if str(wanted).isdecimal() and int(wanted) - 1 in table.columns:
        return int(wanted) - 1
    raise choice_error(table, f"it has no column {quoted(wanted)}", [option])


def without_absent_choices(table: Table) -> Table:
    """Forget each inherited option that names a column which this table lacks."""
    for option in table.reading.inherited & {*table.reading.roles, "status", "zone"}:
        try:
            given_column(table, option)
        except LagnetError:
            if table.reading.options[option] != "none":
                table = table.with_options(**{option: None})
    return table


def choice_error(
    table: Table, cause: str, options: list[str], other_cures: Sequence[str] = ()
) -> LagnetError:
    """An error that asks for `options`, and lists the columns to choose from."""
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
    return reading.error(" ".join([f"{cause}.\n{cure}. The columns are {columns}.", *other_cures]))
