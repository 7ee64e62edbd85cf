"""The figures of the chapter `theory`."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from compendium.figures.legends import legend_on_top
from compendium.page.theme import BLUE, GREEN, GREY, INK, PAGE_WIDTH, VERMILION, fit_to_page

_BELOW_AND_ABOVE = np.linspace(0.1, 0.9, 12), np.linspace(1.2, 4, 20)


def dress_sizes(
    grid: sns.FacetGrid, sizes: pd.DataFrame, theory: Callable[[str, float], float]
) -> Figure:
    """`theory` gives the mean size for a network's name and a reproduction number."""
    for name, axes in grid.axes_dict.items():
        rows = sizes[sizes["network"] == name]
        axes.errorbar(rows["R0"], rows["simulated"], 1.96 * rows["sem"], ls="", color=BLUE, lw=1)
        for ratios in _BELOW_AND_ABOVE:
            axes.plot(ratios, [theory(name, r) for r in ratios], color=INK, lw=1, zorder=0)
        axes.axvline(1, color=GREY, linestyle=":")
        axes.set(title=name, xticks=range(5))
        axes.yaxis.set_major_formatter("{x:,.0f}")
    grid.set_axis_labels(r"$R_0 = \beta / \beta_c$", r"Mean size $\sigma$")
    return fit_to_page(grid.figure, 2.9)


def _ceiling(axes: Axes, low: float, high: float) -> None:
    x = np.geomspace(low, high, 100)
    axes.plot(x, -np.expm1(-x), color=INK, linewidth=1, zorder=0)
    axes.set(xscale="log", xlim=(low, high), ylim=(0, 1.04), ylabel="Precision")
    axes.xaxis.set_major_formatter("{x:g}")


def dress_growth(figure: Figure) -> Figure:
    left, right = figure.axes
    for axes, label in (left, "Transmissions per edge, $x$"), (right, "$x / c$"):
        _ceiling(axes, 0.15, 16)
        axes.set_xlabel(label)
    handles, labels = left.get_legend_handles_labels()
    titles = {"R0": "$R_0$", "degree": r"$\langle k \rangle$"}
    left.legend(handles, [titles.get(label, label) for label in labels], loc="upper left")
    return fit_to_page(figure, 3.4)


def dress_rule(figure: Figure, target: float) -> Figure:
    (axes,) = figure.axes
    axes.axvline(target, color=GREY, linestyle=":")
    axes.set(xlabel="Precision", ylabel="", xlim=(min(0.7, axes.get_xlim()[0]), 1.01))
    axes.grid(True, axis="y")
    sns.move_legend(axes, "upper left", bbox_to_anchor=(1, 1), title="$R_0$")
    return fit_to_page(figure, 0.9 + 0.25 * len(axes.get_yticks()))


def real_logs(logs: pd.DataFrame, per_edge: float, target: float) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 3.8))
    colours = {"recorded": GREEN, "physical": BLUE, "proxy": VERMILION}
    marks: dict[str, Any] = {"hue": "truth", "style": "truth", "palette": colours, "s": 45}
    sns.scatterplot(logs, x="x", y="precision", **marks)
    for name, x, precision in logs[["x", "precision"]].itertuples():
        is_beside = logs["x"].between(x, 2.5 * x, "right") & (
            (logs["precision"] - precision).abs() < 0.04
        )
        side, offset = ("center", (0, 6)) if is_beside.any() else ("left", (6, -2))
        axes.annotate(name, (x, precision), offset, textcoords="offset points", size=8, ha=side)
    _ceiling(axes, logs["x"].min() / 1.5, logs["x"].max() * 2.5)
    axes.axvline(per_edge, color=GREY, linestyle=":")
    axes.axhline(target, color=GREY, linestyle=":")
    axes.set_xlabel("Adoptions after an item's first, per known edge")
    return legend_on_top(figure)
