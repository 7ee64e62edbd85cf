"""The figures of "Learning the lag"."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from compendium.gains import marked
from compendium.theme import COLOURS, GREY, INK, MARKERS, PAGE_WIDTH, PALE, PURPLE, VERMILION

STYLES: dict[str, dict] = {
    "bayes": {"color": COLOURS["bayes"], "marker": MARKERS["bayes"]},
    "TCOS1": {"color": COLOURS["one-step"], "marker": MARKERS["one-step"]},
    "best metric": {"color": INK, "marker": "x"},
    "order baseline": {"color": PURPLE, "marker": "P"},
    "NetInf": {"color": VERMILION, "marker": "v"},
    "graph-tool": {"color": PURPLE, "marker": "s"},
}
_LAGS = np.arange(1, 7)


def explaining_away(beliefs: pd.DataFrame, prior: float) -> Figure:
    figure, (sketch, axes) = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 2.7), width_ratios=[1, 2.2])
    places = {"A": (0.15, 0.8), "B": (0.85, 0.8), "C": (0.5, 0.2)}
    for name, place in places.items():
        circle = {"boxstyle": "circle,pad=0.5", "facecolor": "white", "edgecolor": INK}
        sketch.text(*place, name, ha="center", va="center", size=13, bbox=circle)
    for name, colour, marker in (("A", VERMILION, "v"), ("B", COLOURS["bayes"], "D")):
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 17, "shrinkB": 17, "lw": 2}
        sketch.annotate("", places["C"], places[name], arrowprops=arrow)
        axes.plot(beliefs[name], color=colour, marker=marker, label=f"{name} → C")
    sketch.set_axis_off()
    axes.axhline(prior, color=GREY, linestyle=":", label="prior")
    axes.set(xlabel="Items in which C follows B alone", ylabel="Probability", ylim=(0, 1.05))
    axes.set_xticks(beliefs.index)
    axes.legend(loc="center right", bbox_to_anchor=(1, 0.62))
    return figure


def kernels(learned: pd.DataFrame) -> Figure:
    """A panel for each model, with a line for each network."""
    models = learned.groupby("model", sort=False)
    figure, panels = plt.subplots(1, models.ngroups, figsize=(PAGE_WIDTH, 3.1), sharey=True)
    for axes, (model, rows) in zip(panels, models, strict=True):
        for _, kernel in rows.groupby("network"):
            lags = _LAGS[kernel["lag_to"].max() >= _LAGS]
            chance = -np.expm1(-kernel["hazard"].to_numpy()[kernel["lag_to"].searchsorted(lags)])
            style = {**STYLES["bayes"], "alpha": 0.6, "linewidth": 1}
            learned_lines = axes.plot(lags, chance / chance[:1], **style)
        fixed = {"power-law": 1 / _LAGS, "one-step": _LAGS == 1}
        lines = [axes.plot(_LAGS, y, "--", color=COLOURS[name])[0] for name, y in fixed.items()]
        axes.set(title=str(model).upper(), xticks=_LAGS, ylim=(-0.05, 1.3))
    figure.legend(learned_lines + lines, ["learned", *fixed], loc="outside upper center", ncols=3)
    figure.supxlabel("Lag, in steps")
    panels[0].set_ylabel("Weight, relative to lag 1")
    return figure


def by_network(precision: pd.DataFrame, margin: pd.Series | None = None) -> Figure:
    """A row for each network, and a mark for each method."""
    precision = precision.sort_values("bayes")
    height = 1.2 + (0.19 if len(precision) > 12 else 0.27) * len(precision)
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, height))
    rows = np.arange(len(precision))
    axes.hlines(rows, precision.min(axis=1), precision.max(axis=1), color=PALE, linewidth=3)
    for method in precision:
        axes.plot(precision[method], rows, ls="", markersize=5.5, label=method, **STYLES[method])
    if margin is not None:
        half = margin[precision.index].fillna(0)
        axes.errorbar(precision["bayes"], rows, xerr=half, ls="", color=COLOURS["bayes"], lw=1)
    axes.set_yticks(rows, [marked(name) for name in precision.index])
    axes.set(xlabel="Precision", xlim=(0, 1.02), ylim=(-0.7, len(rows) - 0.3))
    axes.grid(axis="x")
    figure.legend(loc="outside upper center", ncols=len(precision.columns))
    return figure


def _sweep(axes: Axes, rows: pd.DataFrame) -> None:
    rows = rows.rename(columns={"best_metric": "best metric"})
    for method in ("bayes", "best metric", "TCOS1"):
        values = rows.groupby("amount")[method]
        axes.plot(values.mean(), label=method, **STYLES[method])
        if method != "best metric":
            band = {"color": STYLES[method]["color"], "alpha": 0.15, "linewidth": 0}
            axes.fill_between(values.min().index, values.min(), values.max(), **band)
    axes.set(ylim=(0, 1.02), xticks=rows["amount"].unique())


def by_cascades(rows: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 3.2))
    axes.set_xscale("log")
    _sweep(axes, rows)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.set(xlabel="Cascades in the log", ylabel="Precision")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def by_damage(damaged: Mapping[str, pd.DataFrame]) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 3.2), sharey=True)
    _sweep(left, damaged["missing"])
    _sweep(right, damaged["jitter"])
    left.set(xlabel="Adoptions missing", ylabel="Precision")
    left.xaxis.set_major_formatter(PercentFormatter(1, 0))
    right.set_xlabel("Standard deviation of the jitter, in steps")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def calibration(tenths: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 3.6))
    axes.plot([0, 1], [0, 1], ":", color=INK, label="perfect")
    tenths = tenths[tenths["pairs"] > 0]
    for place, (_, rows) in enumerate(tenths[tenths["pairs"] >= 30].groupby("network")):
        shares = rows["expected"] / rows["pairs"], rows["true"] / rows["pairs"]
        axes.plot(*shares, ".", color=GREY, label=None if place else "one network")
    pooled = tenths.groupby("tenth")[["pairs", "expected", "true"]].sum()
    shares = pooled["expected"] / pooled["pairs"], pooled["true"] / pooled["pairs"]
    axes.plot(*shares, label="all together", **STYLES["bayes"])
    axes.set(xlabel="Probability given to a pair", ylabel="Share that are true edges")
    axes.legend()
    return figure


def by_world(rows: pd.DataFrame) -> Figure:
    """A mark is for all networks together, and its bar runs from the worst to the best."""
    rows = rows.assign(true=rows["hits"] / rows["chosen"], claim=rows["claimed"] / rows["chosen"])
    worlds = rows.groupby("world", sort=False)
    mean = worlds.mean(numeric_only=True)
    mean = mean.assign(true=mean["hits"] / mean["chosen"], claim=mean["claimed"] / mean["chosen"])
    figure, (left, right) = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 4.8), sharey=True)
    for axes, column, shift, label, style in (
        (left, "precision", -0.15, "bayes", STYLES["bayes"]),
        (left, "baseline", 0.15, "order baseline", STYLES["order baseline"]),
        (right, "true", -0.15, "true", STYLES["bayes"]),
        (right, "claim", 0.15, "claimed", {"color": INK, "marker": "o", "mfc": "white"}),
    ):
        place, values = np.arange(worlds.ngroups) + shift, worlds[column]
        axes.hlines(place, values.min(), values.max(), color=style["color"], linewidth=1)
        axes.plot(mean[column], place, ls="", markersize=5.5, label=label, **style)
    for axes, label in (left, "Precision at E"), (right, "Share of the chosen edges"):
        axes.set(xlabel=label, xlim=(0, 1.02), ylim=(worlds.ngroups - 0.5, -0.5))
        axes.grid(axis="x")
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    left.set_yticks(range(worlds.ngroups), rows["world"].unique())
    return figure
