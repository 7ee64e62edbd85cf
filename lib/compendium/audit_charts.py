"""The figures of "Does it reproduce?": our results against the paper's printed ones."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from compendium import printed
from compendium.gains import margins, where
from compendium.printed import CLOSE, COSINES
from compendium.theme import BLUE, COLOURS, GREY, INK, MARKERS, fit_to_page, legend_on_top
from lagnet.similarity.metrics import DECAYS

_COLOURS = {metric: COLOURS[decay] for metric, decay in zip(COSINES, DECAYS, strict=True)}
_MARKERS = {metric: MARKERS[decay] for metric, decay in zip(COSINES, DECAYS, strict=True)}
_BAND = {"color": GREY, "alpha": 0.2, "linewidth": 0, "zorder": 0}
_DEGREES = {"undirected": "From the undirected graph", "in-degrees": "From the file's in-degrees"}


def dress_errors(grid: sns.FacetGrid, results: pd.DataFrame) -> Figure:
    """Add the band and the 95% whiskers to a point plot of errors, one panel a network."""
    results = results.assign(margin=margins(results).fillna(0))
    for network, axes in grid.axes_dict.items():
        axes.axvspan(-CLOSE, CLOSE, **_BAND)
        by_metric = where(results, network=network).groupby("metric", sort=False)
        # One line of markers for each metric, followed by empty ones for the legend.
        lines = [line for line in axes.lines if line.get_marker() != "None"]
        for line, (_, rows) in zip(lines, by_metric, strict=False):
            x, y = line.get_data()
            axes.errorbar(x, y, xerr=rows["margin"], fmt="none", color=line.get_color(), lw=0.8)
        axes.grid(axis="y")
    grid.set_titles("{col_name}").set_axis_labels("", "")
    grid.figure.supxlabel("Our precision minus the printed one")
    legend_on_top(grid.figure)
    return fit_to_page(grid.figure, 2.9)


def printed_against_ours(readings: dict[str, pd.DataFrame]) -> Figure:
    """A panel for each reading, with a point for each network and cosine."""
    table_s3 = printed.table_s3()[COSINES].rename_axis(columns="metric").stack().rename("printed")
    points = pd.concat([rows.assign(reading=name) for name, rows in readings.items()])
    points = points.join(table_s3, on=["network", "metric"], how="inner").reset_index(drop=True)
    grid = sns.relplot(
        points,
        x="printed",
        y="precision",
        hue="metric",
        style="metric",
        col="reading",
        col_order=list(readings),
        col_wrap=min(2, len(readings)),
        palette=_COLOURS,
        markers=_MARKERS,
        s=24,
        linewidth=0.3,
    )
    for name, axes in grid.axes_dict.items():
        axes.fill_between([0, 1], [-CLOSE, 1 - CLOSE], [CLOSE, 1 + CLOSE], **_BAND)
        rows = where(points, reading=name)
        ours, half = rows["precision"], margins(rows).fillna(0)
        colours = list(rows["metric"].map(_COLOURS))
        axes.vlines(rows["printed"], ours - half, ours + half, colours, linewidth=0.8, zorder=0.5)
        close = printed.worst_error(readings[name]) <= CLOSE
        axes.set_title(f"{name}: {close.sum()} of {len(close)} rows")
    grid.set(xlim=(0, 1), ylim=(0, 1), xlabel="", ylabel="")
    grid.figure.supxlabel("Precision printed in Table S3")
    grid.figure.supylabel("Precision recomputed")
    legend_on_top(grid.figure)
    return fit_to_page(grid.figure, 6.7 if len(readings) > 2 else 3.7)


def threshold_scatter(thresholds: pd.DataFrame) -> Figure:
    """Printed against recomputed, for the table that `printed.thresholds` gives."""
    points = thresholds.melt(["printed", "matches"], list(_DEGREES), "degrees", "recomputed")
    points["match"] = points["matches"] == points["degrees"]
    grid = sns.relplot(
        points.sort_values("match"),
        x="printed",
        y="recomputed",
        hue="match",
        style="match",
        col="degrees",
        col_order=list(_DEGREES),
        palette={True: BLUE, False: GREY},
        markers={True: "o", False: "X"},
        s=30,
        linewidth=0.3,
        legend=False,
    )
    grid.set(xscale="log", yscale="log", xlim=(0.01, 0.3))
    for degrees, axes in grid.axes_dict.items():
        axes.axline((0.05, 0.05), (0.1, 0.1), color=INK, linewidth=0.8, zorder=0)
        axes.set_title(f"{_DEGREES[degrees]}: {(thresholds['matches'] == degrees).sum()} match")
        axes.tick_params("x", which="minor", labelbottom=False)
        axes.set_xticks([0.01, 0.03, 0.1, 0.3], ["0.01", "0.03", "0.1", "0.3"])
    grid.set_axis_labels(r"$\beta_c$ printed in Table S1", r"$\beta_c$ recomputed")
    return fit_to_page(grid.figure, 3.4)
