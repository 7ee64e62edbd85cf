"""The charts of the benchmark, in the chapters `peers` and `conclusion`."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib import pyplot as plt
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from compendium.figures.legends import entries, legend_on_top
from compendium.page import theme
from compendium.page.theme import BLUE, GREEN, GREY, INK, PAGE_WIDTH, fit_to_page
from compendium.page.words import LEVEL

_STYLES: dict[str, dict[str, Any]] = {
    "bayes": {"color": GREEN, "marker": "D", "linestyle": ""},
    "graph-tool": {"color": theme.PURPLE, "marker": "s", "markersize": 3},
    "NetInf": {"color": theme.VERMILION, "marker": "v", "linestyle": ""},
    "independent cascade": {"color": theme.ORANGE, "marker": "^", "linestyle": ""},
    "Hawkes": {"color": theme.SKY, "marker": "o", "linestyle": ""},
}
_BARS = {"bayes": GREEN, "Hawkes": theme.SKY, "order": theme.PURPLE, "TCOS1": BLUE, "COS": GREY}
SUITES = {
    "paper": "The paper's simulations",
    "worlds": "Misspecified simulations",
    "real": "Real logs",
}


def differences(board: pd.DataFrame) -> Figure:
    """A panel for each suite: each rival's paired difference from bayes, with its interval."""
    board = board[board["difference"].notna() & (board["method"] != "bayes")]
    methods = board.groupby("method")["difference"].mean().sort_values(ascending=False).index
    suites = dict(iter(board.groupby("suite", sort=False)))
    figure, panels = plt.subplots(1, len(suites), figsize=(PAGE_WIDTH, 3.4), sharey=True)
    for axes, (suite, rows) in zip(panels, suites.items(), strict=True):
        place = methods.get_indexer(rows["method"])
        axes.axvline(0, color=GREEN)
        axes.hlines(place, rows["low"], rows["high"], color=INK, linewidth=1)
        axes.plot(rows["difference"], place, "o", color=INK)
        axes.set_title(suite)
        axes.grid(True, axis="y")
        axes.locator_params(axis="x", nbins=4)
    panels[0].set_yticks(range(len(methods)), methods)
    panels[0].invert_yaxis()
    figure.supxlabel("Precision at E, less that of bayes")
    return figure


def dress_suites(figure: Figure) -> Figure:
    """For bars of precision by suite and method. A method keeps its colour from other chapters."""
    (axes,) = figure.axes
    legend = axes.get_legend()
    assert legend
    for bars, handle, text in zip(axes.containers, legend.get_patches(), legend.texts, strict=True):
        for bar in (*bars, handle):
            bar.set_facecolor(_BARS.get(text.get_text(), theme.PALE))
        axes.bar_label(bars, fmt="{:.2f}", size=8)  # type: ignore[arg-type]
    axes.set_xticks(axes.get_xticks(), [SUITES[t.get_text()] for t in axes.get_xticklabels()])
    axes.set(xlabel="", ylabel="Precision", ylim=(0, 1))
    return fit_to_page(legend_on_top(figure), 3)


def by_case(precision: pd.DataFrame) -> Figure:
    """A cell for each case and method, shaded by its share of the best, which has a frame."""
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 1.2 + 0.22 * len(precision)))
    best = precision.max(axis=1)
    style = {"cmap": sns.light_palette(GREEN, as_cmap=True), "cbar": False, "linewidths": 0.5}
    labels = {"annot": precision, "fmt": ".2f", "annot_kws": {"size": 8, "color": INK}}
    sns.heatmap(precision.div(best, axis=0) ** 2, vmin=0, vmax=1.2, ax=axes, **style, **labels)
    for row, column in zip(*precision.ge(best - LEVEL, axis=0).to_numpy().nonzero(), strict=True):
        axes.add_patch(Rectangle((column, row), 1, 1, fill=False, color=INK, clip_on=False))
    axes.xaxis.tick_top()
    axes.set_xticklabels(precision.columns, rotation=30, ha="left", rotation_mode="anchor")
    axes.set_yticks([row + 0.5 for row in range(len(precision))], precision.index, rotation=0)
    axes.set(xlabel="", ylabel="")
    axes.tick_params(length=0)
    return figure


def against_time(checkpoints: pd.DataFrame, results: pd.DataFrame) -> Figure:
    """A panel for each case: graph-tool's run as a line, and one mark for each other method."""
    line = _STYLES["graph-tool"] | {"kind": "line", "markeredgewidth": 0}
    grid = sns.relplot(checkpoints, x="seconds", y="precision", col="case", col_wrap=4, **line)
    for case, axes in grid.axes_dict.items():
        rows = results[results["case"] == case].set_index("method")
        axes.axhline(rows["precision"]["bayes"], color=GREEN, linewidth=0.6, zorder=1)
        for method in rows.index.intersection(list(_STYLES)).drop("graph-tool"):
            axes.plot(*rows.loc[method, ["seconds", "precision"]], markersize=5, **_STYLES[method])
        axes.set(title=case, xscale="log", ylim=(0, 1.04), xticks=[0.01, 1, 100])
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
    grid.set_axis_labels("", "Precision")
    grid.figure.supxlabel("Seconds on one thread")
    legend_on_top(grid.figure, entries(_STYLES))
    return fit_to_page(grid.figure, 4.8)
