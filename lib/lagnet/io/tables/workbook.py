"""A table from a sheet of a workbook of Excel or OpenDocument."""

import io

import pandas as pd

from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import as_text
from lagnet.io.tables.header import Row, most_roles_named, split_header
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.support.messages import counted


def read_workbook(data: bytes, reading: Reading) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name, load_merged_cells=False)
            sheets[name] = pd.DataFrame(sheet.to_python(skip_empty_area=False), dtype=object)
    except CalamineError as error:
        raise reading.error(
            "this workbook is damaged, or locked by a password. Save it again."
        ) from error
    hidden = [s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible]
    cells = _filled_rows(sheets[_chosen_sheet(sheets, hidden, reading)])
    if len(cells):
        is_comment = cells[0].str.startswith("# ") & (cells.iloc[:, 1:] == "").all(axis=1)
        if is_comment.any():
            comments = counted(is_comment.sum(), "comment")
            reading.inform(f"skipped {comments}, from row {is_comment.idxmax()}.")
        cells = cells[~is_comment]
    names, sample = split_header(_sample(cells), reading)
    body = cells.loc[sample[0].number :] if sample else cells.head(0)
    return Table(reading, body, dict(enumerate(names)), "row")


def _chosen_sheet(sheets: dict[str, pd.DataFrame], hidden: list[str], reading: Reading) -> str:
    how = reading.cure(f"Choose with {reading.flag('sheet')}", "Save one as a file of its own")
    choose = f"{how}: {', '.join(map(quoted, sheets))}."
    wanted = reading.options.get("sheet")
    if wanted is not None:
        known = {str(position): name for position, name in enumerate(sheets, 1)}
        if isinstance(wanted, str):
            known |= {name.casefold(): name for name in sheets}
        if str(wanted).casefold() not in known:
            raise reading.error(f"it has no sheet {quoted(wanted)}. {choose}")
        return known[str(wanted).casefold()]
    filled = [name for name in sheets if name not in hidden and not sheets[name].empty]
    if len(filled) <= 1:
        return (filled or list(sheets))[0]
    tops = {name: _sample(_filled_rows(sheets[name].head(SAMPLE_ROWS))) for name in filled}
    named = [n for n in filled if most_roles_named(tops[n], reading) >= reading.least_columns]
    if len(named) != 1:
        raise reading.error(f"it has several sheets. {choose}")
    reading.inform(f"read the sheet {quoted(named[0])}.")
    return named[0]


def _filled_rows(sheet: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold something, as text, by their numbers in the sheet."""
    cells = pd.DataFrame({at: as_text(column) for at, column in sheet.items()})
    cells = cells.set_axis(cells.index + 1)
    return cells[(cells != "").any(axis=1)]


def _sample(cells: pd.DataFrame) -> list[Row]:
    return [Row(number, row) for number, *row in cells.head(SAMPLE_ROWS).itertuples()]
