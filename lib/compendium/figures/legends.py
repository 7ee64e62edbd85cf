"""Where a figure's legend goes, and entries for it."""

from collections.abc import Mapping, Sequence
from typing import Any

import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D


def entries(styles: Mapping[str, Mapping[str, Any]], **shared: Any) -> list[Line2D]:
    """A line or a mark for each label."""
    return [Line2D([], [], label=label, **shared, **style) for label, style in styles.items()]


def legend_on_top(figure: Figure, handles: Sequence[Artist] = ()) -> Figure:
    """Replace the legends with one above the panels: of `handles`, or of the first's entries."""
    legends = [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]
    labels = [str(handle.get_label()) for handle in handles]
    if not handles:
        handles = [handle for handle in legends[0].legend_handles if handle]
        labels = [text.get_text() for text in legends[0].texts]
    for legend in legends:
        legend.remove()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels))
    return figure


def legend_above(axes: Axes, columns: int, **options: Any) -> None:
    place = {"bbox_to_anchor": (0.5, 1), "ncols": columns, "columnspacing": 1}
    sns.move_legend(axes, "lower center", title=None, **place, **options)
