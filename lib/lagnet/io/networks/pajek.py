"""Pajek's networks, of one mode or two."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.header import Row
from lagnet.io.vocabulary import is_zero
from lagnet.support.messages import counted


class _Section(NamedTuple):
    #: In lower case, without its star.
    kind: str
    heading: Row
    rows: list[Row]


def read_pajek(text: str, reading: Reading) -> Listing:
    labels: dict[str, str] = {}
    edges: list[tuple[str, str, bool]] = []
    size = first_mode = 0
    for section in _sections(text, reading):
        if section.kind == "vertices" and not labels:
            size, first_mode = _sizes(section.heading, reading)
            labels = {str(key + 1): "" for key in range(size)}
            labels |= {cells[0]: "".join(cells[1:2]) for _, cells in section.rows}
        elif section.kind == "network" and labels:
            reading.warn(f"read only its first network, up to line {section.heading.number - 1}.")
            break
        elif section.kind == "matrix":
            edges += _of_matrix(section, size, first_mode, reading)
        elif section.kind in ("arcs", "edges", "arcslist", "edgeslist"):
            edges += _of_rows(section, labels, reading)
    return Listing.of_declared(labels, edges, reading)


def _sections(text: str, reading: Reading) -> list[_Section]:
    sections = [_Section("title", Row(0, []), [])]
    for number, line in enumerate(text.split("\n"), 1):
        cells = [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line)]
        if line.lstrip().startswith("*"):
            sections.append(_Section(cells[0][1:].lower(), Row(number, cells), []))
        elif cells and not cells[0].startswith("%"):
            sections[-1].rows.append(Row(number, cells))
    if title := len(sections[0].rows):
        reading.inform(f"skipped {counted(title, 'line')} above the network.")
    return sections


def _sizes(heading: Row, reading: Reading) -> tuple[int, int]:
    """The number of vertices, and how many of them are of the first mode, or 0 for one mode."""
    line, (_, *cells) = heading
    numbers = [int(cell) if re.fullmatch(r"[0-9]{1,8}", cell) else None for cell in cells[:2]]
    size, first_mode = [*numbers, None, None][:2]
    if size is None:
        raise reading.error("*Vertices must be followed by their number.", line)
    return size, first_mode if first_mode and first_mode < size else 0


def _of_rows(
    section: _Section, labels: dict[str, str], reading: Reading
) -> Iterator[tuple[str, str, bool]]:
    for line, (tail, *rest) in section.rows:
        heads = rest if section.kind.endswith("list") else rest[:1] or [""]
        for end in [tail, *heads] if heads else []:
            if end not in labels:
                raise reading.error(f"{quoted(end)} is not the number of a vertex. Mend it.", line)
        yield from ((tail, head, section.kind.startswith("edges")) for head in heads)


def _of_matrix(
    section: _Section, size: int, first_mode: int, reading: Reading
) -> Iterator[tuple[str, str, bool]]:
    """With two modes, the rows are the first and the columns the second. Rows may be wrapped."""
    cells = [cell for _, row in section.rows for cell in row]
    if len(cells) == size * size:
        first_mode = 0
    height = first_mode or size
    width = size - first_mode
    if len(cells) != height * width:
        raise reading.error(
            f"this matrix has {counted(len(cells), 'cell')}, not the {height} by {width} that "
            "*Vertices calls for. Mend one of them.",
            section.heading.number,
        )
    for at, cell in enumerate(cells):
        if not is_zero(cell):
            yield str(at // width + 1), str(first_mode + at % width + 1), first_mode > 0
