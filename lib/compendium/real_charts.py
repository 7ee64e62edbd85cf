"""The charts of "Real cascades"."""

import math

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter

from compendium.gains import where
from compendium.learning_charts import STYLES
from compendium.real_trials import CLOCKS
from compendium.theme import GREEN, GREY, INK, ORANGE, PAGE_WIDTH, PALE, SKY
from lagnet.bayes.result import CAUSES

_CAUSE_COLOURS = dict(zip(CAUSES, (GREEN, ORANGE, SKY, PALE), strict=True))


def _name_rows(axes: Axes, names: pd.Index) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)


def _legend_above(axes: Axes, columns: int) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, columnspacing=1)


def every_log(precision: pd.DataFrame, overview: pd.DataFrame) -> Figure:
    """A row for each log: the `precision` of each method, and what the check found."""
    size, rows = (PAGE_WIDTH, 1.3 + 0.38 * len(overview)), np.arange(len(overview))
    figure, (left, right) = plt.subplots(1, 2, figsize=size, sharey=True, width_ratios=[1.7, 1])
    styles = STYLES | {"chance": {"color": GREY, "marker": "|", "markeredgewidth": 2}}
    shifts = {"best metric": -0.2, "order baseline": 0.2}  # or close marks would hide each other
    left.hlines(rows, precision.min(axis=1), precision.max(axis=1), color=PALE, linewidth=3)
    for method, values in precision.items():
        place = rows + shifts.get(method, 0)
        left.plot(values, place, ls="", markersize=6.5, label=method, **styles[method])
    left.set(xscale="log", xlabel="Precision at E, on a log scale")
    left.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    left.xaxis.set_major_formatter("{x:g}")
    left.minorticks_off()
    left.grid(axis="x")
    _name_rows(left, overview.index)
    _legend_above(left, 3)

    right.axvline(0, color=INK, linewidth=0.8)
    for model, shift, colour, marker in (
        ("groups", -0.15, ORANGE, "s"),
        ("network", 0.15, GREEN, "D"),
    ):
        gain, low, high = (overview[f"{model}_{part}"] for part in ("gain", "low", "high"))
        right.hlines(rows + shift, low, high, color=colour)
        right.plot(gain, rows + shift, marker, color=colour, label=model)
    right.set_xlabel("Gain on held-out items,\nin nats for each adoption")
    right.secondary_yaxis("right").set_ticks(rows, overview["verdict"])
    right.set_title("verdict", loc="left", x=1.03)
    _legend_above(right, 2)
    return figure


def by_step(steps: pd.DataFrame, overview: pd.DataFrame) -> Figure:
    columns = min(len(overview), 3)
    rows = math.ceil(len(overview) / columns)
    figure = plt.figure(figsize=(PAGE_WIDTH, 0.8 + 1.8 * rows))
    for place, (log, row) in enumerate(overview.iterrows(), 1):
        axes = figure.add_subplot(rows, columns, place, title=log, xscale="log")
        precision = where(steps, log=log).pivot(index="step", columns="metric", values="precision")
        axes.plot(precision.max(axis=1), label="best metric", **STYLES["best metric"])
        axes.plot(precision["TCOS1"], label="TCOS1", **STYLES["TCOS1"])
        axes.axhline(row["precision"], color=STYLES["bayes"]["color"], label="bayes")
        axes.axhline(row["chance"], color=GREY, linestyle=":", label="chance")
        top = 1.12 * max(precision.max(axis=None), row["precision"])
        axes.set(xlabel=f"Step, in {CLOCKS[log].unit}", ylim=(0, top))
        shown = precision.index[:: math.ceil(len(precision) / 4)]
        axes.set_xticks(shown, [f"{step:,g}" for step in shown])
        axes.minorticks_off()
    figure.supylabel("Precision at E")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _causes(axes: Axes, shares: pd.DataFrame) -> None:
    left = np.zeros(len(shares))
    for cause, colour in _CAUSE_COLOURS.items():
        width = shares[f"{cause}_share"].to_numpy()
        axes.barh(range(len(shares)), width, 0.7, left, color=colour, label=cause)
        left = left + width
    axes.set(xlabel="Adoptions that each cause explains", xlim=(0, 1))
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    _name_rows(axes, shares.index)
    _legend_above(axes, len(CAUSES))


def causes(overview: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 1 + 0.26 * len(overview)))
    _causes(axes, overview)
    return figure


def no_network(logs: pd.DataFrame) -> Figure:
    """A row for each kind of log: the false edges of each log, and the mean shares."""
    kinds = logs.groupby("world", sort=False)
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(PAGE_WIDTH, 3.3), sharey=True, width_ratios=[1, 1.4]
    )
    place = kinds.ngroup() + 0.2 * (kinds.cumcount() - (kinds["seed"].transform("size") - 1) / 2)
    left.plot(logs["chosen"] / logs["nodes"], place, ls="", **STYLES["bayes"])
    left.set_xlabel("False edges for each node")
    left.locator_params(axis="x", nbins=4)
    left.grid(axis="x")
    _causes(right, kinds.mean(numeric_only=True))
    return figure
