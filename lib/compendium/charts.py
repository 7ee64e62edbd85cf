"""The paper's figures, drawn from our results."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, SymmetricalLogLocator

from compendium.gains import (
    ONE_STEP_METRICS,
    by_network,
    is_stand_in,
    margins,
    marked,
    mean_gaps,
    where,
)
from compendium.theme import BLUE, COLOURS, INK, MARKERS, PAGE_WIDTH, PURPLE, VERMILION
from lagnet.evaluation.comparison import ranks, relative_precision
from lagnet.evaluation.intervals import across_networks
from lagnet.similarity.metrics import CLASSES, DECAYS

_LINEAR_UP_TO = 300


def _class_panels() -> tuple[Figure, dict[str, Axes]]:
    figure, panels = plt.subplots(2, 4, figsize=(PAGE_WIDTH, 4.5), sharex=True, sharey=True)
    return figure, dict(zip(CLASSES, panels.flat, strict=True))


def _band(axes: Axes, x: pd.Series, y: pd.Series, half: pd.Series, **style: Any) -> None:
    (line,) = axes.plot(x, y, markersize=3, **style)
    axes.fill_between(x, y - half, y + half, color=line.get_color(), alpha=0.25, linewidth=0)


def precision_by_beta(results: pd.DataFrame) -> Figure:
    """Figures 1 and 2."""
    figure, panels = _class_panels()
    for family, axes in panels.items():
        for decay, pattern in DECAYS.items():
            rows = where(results, metric=pattern.format(family))
            style = {"color": COLOURS[decay], "marker": MARKERS[decay], "label": decay}
            _band(axes, rows["beta"], rows["precision"], margins(rows), **style)
        axes.set(title=family)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.supxlabel(r"Infection probability $\beta$")
    figure.supylabel("Precision")
    return figure


def gap_by_beta(gained: pd.DataFrame) -> Figure:
    """A panel for each protocol, and a line for each synthetic network."""
    protocols = gained["protocol"].unique()
    figure, panels = plt.subplots(1, len(protocols), figsize=(PAGE_WIDTH, 3), squeeze=False)
    styles = {"ba": (BLUE, "o"), "sw": (PURPLE, "s")}
    for protocol, axes in zip(protocols, panels.flat, strict=True):
        for network, rows in where(gained, protocol=protocol).groupby("network"):
            gaps, (colour, marker) = mean_gaps(rows, "beta").reset_index(), styles[network]
            style = {"color": colour, "marker": marker, "label": network.upper()}
            _band(axes, gaps["beta"], gaps["gap"], gaps["gap_margin"], **style)
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.set(title=protocol, xlabel=r"Infection probability $\beta$")
    panels[0, 0].set_ylabel("One-step minus power-law")
    panels[0, 0].legend()
    return figure


def gain_by_clustering(gained: pd.DataFrame, quantity: str) -> Figure:
    """Figures 3, 4, S1 to S3 and S6 to S8."""
    figure, panels = _class_panels()
    for family, axes in panels.items():
        rows = where(gained, family=family)
        kinds = [rows["network"].map(is_stand_in), "capped", rows["gap"] > 0]
        for (stand_in, capped, won), points in rows.groupby(kinds):
            axes.errorbar(
                points["clustering"],
                100 * points["relative"],
                100 * points["relative_margin"].fillna(0),
                color=BLUE if won else VERMILION,
                elinewidth=0.8,
                **_dot(stand_in, capped),
            )
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.set(title=f"{family}: {(rows['gap'] > 0).sum()} of {len(rows)}", xlim=(-0.05, 0.8))
    axes.set_xticks([0, 0.3, 0.6])
    if 100 * gained["relative"].abs().max() > _LINEAR_UP_TO:
        axes.set_yscale("symlog", linthresh=10, linscale=0.6)
        axes.yaxis.set_major_locator(SymmetricalLogLocator(linthresh=10, base=10))
        axes.autoscale(axis="y")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:,g}".replace("-", "−")))
    key = {
        "one-step ahead": {"color": BLUE, **_dot(False, False)},
        "not ahead": {"color": VERMILION, **_dot(False, False)},
        "stand-in": {"color": INK, **_dot(True, False)},
        r"$\beta$ capped at 1": {"color": INK, **_dot(False, True)},
    }
    handles = [Line2D([], [], label=label, **style) for label, style in key.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(key))
    figure.supxlabel("Clustering coefficient")
    figure.supylabel(f"{quantity} (%)")
    return figure


def _dot(stand_in: bool, capped: bool) -> dict:
    fill = "none" if capped else "full"
    return {"marker": "^" if stand_in else "o", "fillstyle": fill, "linestyle": ""}


def class_standings(results: pd.DataFrame) -> Figure:
    """Figure 5."""
    precision = by_network(results)[ONE_STEP_METRICS]
    order = ranks(precision).mean().sort_values(ascending=False).index
    figure, panels = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 3), sharey=True)
    tables = {
        "Mean relative precision (higher is better)": relative_precision(precision),
        "Mean rank (lower is better)": ranks(precision),
    }
    for axes, (label, table) in zip(panels, tables.items(), strict=True):
        value, low, high = np.transpose([across_networks(table[metric]) for metric in order])
        axes.hlines(order, low, high, color=BLUE)
        axes.plot(value, order, "o", color=BLUE, markersize=6)
        axes.set_xlabel(label)
        axes.grid(axis="y")
    return figure


def classes_by_network(results: pd.DataFrame) -> Figure:
    """Figures S4 and S5: a panel for each network."""
    results = results[results["metric"].isin(ONE_STEP_METRICS)]
    groups = results.groupby("network", sort=False)
    columns = min(groups.ngroups, 4)
    rows = -(-groups.ngroups // columns)
    figure = plt.figure(figsize=(PAGE_WIDTH, 1.35 * rows + 0.9))
    for place, (network, cell) in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, place, ylim=(0, 1), yticks=[0, 0.5, 1])
        colours = np.where(cell["precision"] == cell["precision"].max(), VERMILION, BLUE)
        axes.bar(cell["metric"], cell["precision"], yerr=margins(cell).fillna(0), color=colours)
        axes.set_title(marked(network, cell["capped"].any()), fontsize=9)
        axes.tick_params(
            labelbottom=place > groups.ngroups - columns, labelleft=(place - 1) % columns == 0
        )
        axes.tick_params("x", labelrotation=90)
    figure.supylabel("Precision")
    return figure


def decays_by_model(panels: dict[str, pd.DataFrame], measure: str, label: str) -> Figure:
    """The cosine under each decay: a line for each network, and the mean with its interval."""
    figure, grid = plt.subplots(1, len(panels), figsize=(PAGE_WIDTH, 3), sharey=True, squeeze=False)
    for axes, (title, results) in zip(grid.flat, panels.items(), strict=True):
        table = by_network(results, measure)[[pattern.format("COS") for pattern in DECAYS.values()]]
        axes.plot(table.columns, table.to_numpy().T, color=INK, alpha=0.15, linewidth=0.7)
        for decay, metric in zip(DECAYS, table, strict=True):
            value, low, high = across_networks(table[metric])
            axes.vlines(metric, low, high, color=COLOURS[decay], linewidth=3)
            axes.plot(metric, value, MARKERS[decay], color=COLOURS[decay], markersize=9)
        axes.set(title=title, xlim=(-0.3, 2.3))
    grid[0, 0].set_ylabel(label)
    return figure


def auc_against_precision(results: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots()
    for decay, pattern in DECAYS.items():
        rows = where(results, metric=pattern.format("COS"))
        halves = margins(rows, "auc").fillna(0), margins(rows).fillna(0)
        style: dict = {
            "fmt": MARKERS[decay],
            "color": COLOURS[decay],
            "label": pattern.format("COS"),
        }
        axes.errorbar(rows["precision"], rows["auc"], *halves, elinewidth=0.8, **style)
    axes.set(xlabel="Precision", ylabel="AUC", xlim=(-0.02, 1.02))
    axes.legend(loc="lower right")
    return figure
