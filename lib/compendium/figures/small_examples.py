"""Dressing for the opening chapters' figures, which show one log on one small network."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from seaborn import FacetGrid

from compendium.figures.legends import entries, legend_on_top
from compendium.page.theme import BLUE, COLOURS, GREY, INK, SKY, VERMILION, fit_to_page
from compendium.paper.gains import margins
from lagnet import LagnetError

_CHANCE: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1}
#: An interval is often shorter than its marker, so only the caps show.
_CAPPED: dict[str, Any] = {"fmt": "none", "capsize": 6, "capthick": 0.7}


def need_spreading(log: pd.DataFrame) -> None:
    if not log["item"].duplicated().any():
        raise LagnetError("Nothing spread in this log. Raise beta_ratio or f, or change the seed.")


def _key(figure: Figure, styles: dict[str, dict]) -> Figure:
    figure.legend(handles=entries(styles), loc="outside lower center", ncols=len(styles))
    return figure


def dress_cascade(figure: Figure) -> Figure:
    fit_to_page(figure, 2.1 * figure.axes[0].get_gridspec().nrows + 0.4)  # type: ignore[union-attr]
    fills = {"adopts now": VERMILION, "adopted earlier": SKY, "has not adopted": "white"}
    dot = {"marker": "o", "linestyle": "", "markersize": 7, "markeredgecolor": GREY}
    return _key(figure, {label: {"color": fill, **dot} for label, fill in fills.items()})


def dress_true_and_found(
    figure: Figure, method: str, found: int, missed: int, false: int
) -> Figure:
    left, right = fit_to_page(figure, 3.8).axes
    left.set_title("The hidden network")
    right.set_title(f"Reconstructed by {method}")
    lines: dict[str, dict] = {
        f"found ({found})": {"color": BLUE},
        f"missed ({missed})": {"color": GREY, "linestyle": ":"},
        f"false ({false})": {"color": VERMILION, "linestyle": "--"},
    }
    return _key(figure, lines)


def dress_decays(grid: FacetGrid) -> Figure:
    for decay, axes in grid.axes_dict.items():
        rows = grid.data[grid.data["decay"] == decay]
        axes.collections[0].set_sizes([55])
        axes.vlines(rows["lag"], 0, rows["weight"], color=COLOURS.get(decay, INK))
        axes.set(title=decay.capitalize(), xticks=rows["lag"])
    grid.set_axis_labels(r"Lag $\tau$", "Weight $w$")
    return fit_to_page(grid.figure, 2.3)


def dress_lag_shares(axes: Axes, share: pd.Series, chance: float) -> Figure:
    bars: Any = axes.containers[0]
    for lag, bar in zip(share.index, bars, strict=True):
        bar.set_color(BLUE if lag == 1 else GREY)
    axes.bar_label(bars, fmt="%.1f%%", fontsize=9, padding=2, bbox={"color": "white", "pad": 0.5})
    axes.axhline(100 * chance, label="any two nodes", **_CHANCE)
    axes.set(xlabel=r"Lag $\tau$", ylabel="Neighbours (%)")
    axes.margins(y=0.12)
    axes.legend()
    return fit_to_page(axes.figure.figure, 2.8)


def dress_metrics(axes: Axes, results: pd.DataFrame, chance: float) -> Figure:
    for decay, rows in results.groupby("decay"):
        whiskers = margins(rows).fillna(0)
        axes.errorbar(
            rows["similarity"], rows["precision"], whiskers, color=COLOURS[decay], **_CAPPED
        )
    axes.axhline(chance, label="chance", **_CHANCE)
    axes.set(xlabel="Similarity index", ylabel="Precision", ylim=(0, 1.02))
    axes.grid(axis="x")
    legend_on_top(axes.figure.figure, axes.get_legend_handles_labels()[0])
    return fit_to_page(axes.figure.figure, 3.0)
