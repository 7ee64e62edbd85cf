"""A table from a sheet of a workbook of Excel or OpenDocument."""

import io

import pandas as pd

from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import as_text
from lagnet.io.tables.header import most_roles_named, split_header
from lagnet.io.tables.table import SAMPLE_ROWS, Table


def read_workbook(data: bytes, reading: Reading) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name, load_merged_cells=False)
            sheets[name] = pd.DataFrame(sheet.to_python(skip_empty_area=False), dtype=object)
    except CalamineError as error:
        raise reading.error("it is damaged, or locked by a password. Save it again.") from error
    shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    cells = _filled_rows(sheets[_chosen_sheet(sheets, shown, reading)])
    names, sample = split_header(cells.head(SAMPLE_ROWS).T.to_dict("list"), reading)
    body = cells.loc[min(sample) :] if sample else cells.head(0)
    return Table(reading, body, dict(enumerate(names)), "row")


def _chosen_sheet(sheets: dict[str, pd.DataFrame], shown: list[str], reading: Reading) -> str:
    wanted = reading.options.get("sheet")
    if wanted is not None:
        found = [name for name in sheets if str(name).casefold() == str(wanted).casefold()]
        numbered = [name for at, name in enumerate(sheets, 1) if str(at) == str(wanted)]
        found = (found or numbered) if isinstance(wanted, str) else numbered
    else:
        found = [name for name in shown if not sheets[name].empty] or list(sheets)[:1]
    if len(found) > 1:
        tops = {n: _filled_rows(sheets[n].head(SAMPLE_ROWS)).to_numpy().tolist() for n in found}
        found = [n for n in found if most_roles_named(tops[n], reading) >= reading.least_columns]
    if len(found) != 1:
        cause = "several sheets" if wanted is None else f"no sheet {quoted(wanted)}"
        how = reading.cure(f"Choose with {reading.flag('sheet')}", "Save one as a file of its own")
        raise reading.error(f"it has {cause}. {how}: {', '.join(map(quoted, sheets))}.")
    if len(sheets) > 1 and wanted is None:
        reading.inform(f"read the sheet {quoted(found[0])}.")
    return found[0]


def _filled_rows(sheet: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold something, as text, by their numbers in the sheet."""
    cells = pd.DataFrame({at: as_text(column) for at, column in sheet.items()})
    cells = cells.set_axis(cells.index + 1)
    return cells[(cells != "").any(axis=1)]
