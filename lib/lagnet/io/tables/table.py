"""A DataFrame that knows its source, so that messages can point to a row or a column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT, as_text, matching
from lagnet.io.vocabulary import is_missing, words
from lagnet.support.messages import LagnetError, counted

#: The rows that are enough to tell how a table is laid out.
SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Table:
    reading: Reading
    #: A column goes by its position in the source, from 0, and a row by its number there.
    cells: pd.DataFrame
    #: Empty where there is no header.
    names: dict[int, str] = field(default_factory=dict)
    #: What the source's rows are called: "line", "row" or "record".
    counts: str = "line"
    #: What stood between the cells, if they came from delimited text.
    separator: str | None = None
    #: For a table in memory, the names of the columns in their own type.
    labels: pd.Index | None = None
    #: What `text` and `sample` have given for each column.
    _texts: dict[int, pd.Series] = field(default_factory=dict, init=False)
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def columns(self) -> list[int]:
        return self.cells.columns.tolist()

    @property
    def in_memory(self) -> bool:
        """Such a table keeps the user's values, and has no titles, units or totals."""
        return self.labels is not None

    def others(self, taken: Iterable[int | None]) -> list[int]:
        """The columns that are not `taken`, and hold something."""
        skipped = set(taken)
        return [at for at in self.columns if at not in skipped and self.sample(at)]

    def name(self, column: int) -> str:
        return self.names.get(column, "")

    def plain_name(self, column: int) -> str:
        """The name as plain words, such as "event time" for eventTime."""
        return " ".join(words(self.name(column)))

    def title(self, column: int) -> str:
        """A column as messages call it."""
        return quoted(self.name(column)) if self.name(column) else f"column {column + 1}"

    def place(self, rows: NDArray[np.bool_]) -> str:
        """The first of `rows`, as messages call it."""
        return f"{self.counts} {self.cells.index[rows.argmax()]}"

    def refuse(self, rows: NDArray[np.bool_], column: int | None, complaint: str) -> None:
        """Raise an error at the first of `rows`, if any, which shows its cell in `column`."""
        if rows.any():
            cell = "" if column is None else f"{self.first(rows, column)} "
            raise LagnetError(f"{self.reading.name}, {self.place(rows)}: {cell}{complaint}")

    def text(self, column: int) -> pd.Series:
        if column not in self._texts:
            self._texts[column] = self._as_text(self.cells[column])
        return self._texts[column]

    def cell(self, row: int, column: int) -> str:
        return self._as_text(self.cells[column].iloc[row : row + 1]).iloc[0]

    def first(self, rows: NDArray[np.bool_], column: int) -> str:
        """The cell in the first of `rows`, as messages show it."""
        return quoted(self.cell(int(rows.argmax()), column))

    def sample(self, column: int) -> list[str]:
        """The first few cells of a column that are not empty."""
        if column not in self._samples:
            top = self._as_text(self.cells[column].iloc[:SAMPLE_ROWS])
            cells = [cell for cell in pa.array(top).to_pylist() if cell]
            if not cells:
                cells = self.text(column)[~self.is_empty(column)].head(SAMPLE_ROWS).tolist()
            self._samples[column] = cells
        return self._samples[column]

    def known(self, column: int) -> list[str]:
        """Those of the sample that are no words such as NA."""
        return [cell for cell in self.sample(column) if not is_missing(cell)]

    def matches(self, column: int, pattern: str) -> NDArray[np.bool_]:
        return matching(self.text(column), pattern)

    def is_empty(self, column: int) -> NDArray[np.bool_]:
        cells = self.cells[column]
        if cells.dtype.kind in "iufMm":
            return cells.isna().to_numpy()
        return (self.text(column) == "").to_numpy(bool)

    def with_options(self, **changes: object) -> Self:
        return replace(self, reading=self.reading.with_options(**changes))

    def with_column(self, column: int, values: pd.Series, name: str | None = None) -> Self:
        """Replace a column, or add one."""
        cells = self.cells.copy(deep=False)
        cells[column] = values.set_axis(cells.index)
        names = self.names if name is None else self.names | {column: name}
        return replace(self, cells=cells, names=names)

    def select(self, columns: Sequence[int]) -> Self:
        """Only these columns, numbered anew from 0."""
        cells = self.cells[list(columns)].set_axis(range(len(columns)), axis=1)
        return replace(self, cells=cells, names=dict(enumerate(map(self.name, columns))))

    def without_columns(self, columns: Iterable[int]) -> Self:
        return replace(self, cells=self.cells.drop(columns=list(columns)))

    def without(self, rows: NDArray[np.bool_], reason: str | None = None, cure: str = "") -> Self:
        """Drop rows, and count them in a notice if there is a `reason` to give."""
        if not rows.any():
            return self
        if reason:
            where = self.place(rows) if rows.sum() == 1 else f"the first is {self.place(rows)}"
            dropped = counted(rows.sum(), "row")
            self.reading.warn(f"dropped {dropped} {reason} ({where}). {cure}".strip())
        return replace(self, cells=self.cells[~rows])

    def stacked(self, rows: Mapping[int, NDArray]) -> Self:
        """One column with some `rows` of each column in turn, as text if those differ in type."""
        has_one_type = len({self.cells[at].dtype for at in rows}) == 1
        parts = [(self.cells[at] if has_one_type else self.text(at)).iloc[rows[at]] for at in rows]
        return replace(self, cells=pd.concat(parts).to_frame(0), names={})

    def _as_text(self, cells: pd.Series) -> pd.Series:
        """A reader has already taken the padding off the text of a file."""
        return cells if cells.dtype == TEXT and not self.in_memory else as_text(cells)
