"""Figures of one log on one small network, for the opening chapters."""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from compendium.gains import margins
from compendium.theme import BLUE, COLOURS, GREY, INK, MARKERS, PAGE_WIDTH, PALE, SKY, VERMILION
from lagnet.similarity.metrics import CLASSES, DECAYS, weights

_MOST_PANELS, _LONGEST_LAG = 6, 8


def _nodes(axes: Axes, graph: nx.Graph, layout: dict, colours: object) -> None:
    size = float(np.clip(1800 / len(graph), 4, 55))
    nx.draw_networkx_nodes(
        graph, layout, ax=axes, node_size=size, node_color=colours, edgecolors=GREY, linewidths=0.6
    )
    axes.set_axis_off()


def _key(figure: Figure, entries: dict[str, dict]) -> None:
    handles = [Line2D([], [], label=label, **style) for label, style in entries.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def cascade_steps(graph: nx.Graph, layout: dict, cascade: pd.DataFrame) -> Figure:
    """A panel for each of the first steps of one item."""
    time = dict(zip(cascade["node"], cascade["time"], strict=True))
    steps = sorted(set(time.values()))[:_MOST_PANELS]
    columns = 2 if len(steps) == 4 else min(len(steps), 3)
    rows = -(-len(steps) // columns)
    figure = plt.figure(figsize=(PAGE_WIDTH, 2.1 * rows + 0.4))
    fills = {"adopts now": VERMILION, "adopted earlier": SKY, "has not adopted": "white"}
    now, earlier, not_yet = fills.values()
    for place, step in enumerate(steps, 1):
        axes = figure.add_subplot(rows, columns, place, title=f"Step {step}")
        when = [time.get(node, np.inf) for node in graph]
        nx.draw_networkx_edges(graph, layout, ax=axes, edge_color=PALE)
        _nodes(
            axes,
            graph,
            layout,
            [now if t == step else earlier if t < step else not_yet for t in when],
        )
    dot = {"marker": "o", "linestyle": "", "markersize": 7, "markeredgecolor": GREY}
    _key(figure, {label: {"color": fill, **dot} for label, fill in fills.items()})
    return figure


def true_and_found(graph: nx.Graph, layout: dict, found: nx.Graph, method: str) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 3.8))
    left.set_title("The hidden network")
    right.set_title(f"Reconstructed by {method}")
    groups = {
        "found": (left, nx.intersection(graph, found).edges, BLUE, "-"),
        "missed": (left, [edge for edge in graph.edges if not found.has_edge(*edge)], GREY, ":"),
        "false": (right, [e for e in found.edges if not graph.has_edge(*e)], VERMILION, "--"),
    }
    for axes, edges, colour, style in [*groups.values(), (right, *groups["found"][1:])]:
        nx.draw_networkx_edges(graph, layout, list(edges), ax=axes, edge_color=colour, style=style)
    for axes in (left, right):
        _nodes(axes, graph, layout, "white")
    left.sharex(right)
    left.sharey(right)
    _key(
        figure,
        {
            f"{label} ({len(edges)})": {"color": colour, "linestyle": style}
            for label, (_, edges, colour, style) in groups.items()
        },
    )
    return figure


def decays() -> Figure:
    figure, panels = plt.subplots(1, len(DECAYS), figsize=(PAGE_WIDTH, 2.3), sharey=True)
    lags = np.arange(_LONGEST_LAG + 1)
    heights = np.transpose([weights(float(lag)) for lag in lags])
    for axes, decay, height in zip(panels, DECAYS, heights, strict=True):
        axes.vlines(lags, 0, height, color=COLOURS[decay])
        axes.plot(lags, height, MARKERS[decay], color=COLOURS[decay], markersize=6)
        axes.set(title=decay.capitalize(), xlabel="Lag", xticks=lags)
    panels[0].set_ylabel("Weight $w$")
    return figure


def lag_shares(log: pd.DataFrame, graph: nx.Graph) -> pd.DataFrame:
    """For each lag, the share of co-adoptions at that lag whose two nodes are neighbours."""
    times = log.pivot(index="node", columns="item", values="time").reindex(list(graph))
    linked, n_nodes = nx.to_numpy_array(graph, weight=None, dtype=bool), len(graph)
    counts = np.zeros((2, _LONGEST_LAG + 1))
    for node, own in enumerate(matrix := times.to_numpy()):
        lags = np.abs(matrix[node + 1 :] - own)
        for row, chosen in enumerate((lags[linked[node, node + 1 : n_nodes]], lags)):
            short = chosen[chosen <= _LONGEST_LAG].astype(int)
            counts[row] += np.bincount(short, minlength=_LONGEST_LAG + 1)
    frame = pd.DataFrame({"neighbours": counts[0], "all": counts[1]}).query("all > 0")
    return frame.assign(share=frame["neighbours"] / frame["all"])


def lag_share_bars(shares: pd.DataFrame, chance: float) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 2.8))
    bars = axes.bar(
        shares.index, 100 * shares["share"], color=np.where(shares.index == 1, BLUE, GREY)
    )
    axes.bar_label(bars, fmt="%.1f%%", fontsize=9, padding=2)
    axes.axhline(100 * chance, color=INK, linestyle=":", linewidth=1, label="any two nodes")
    axes.set(xlabel="Lag", ylabel="Neighbours (%)", xticks=shares.index)
    axes.margins(y=0.12)
    axes.legend()
    return figure


def metric_dots(results: pd.DataFrame, chance: float) -> Figure:
    figure, axes = plt.subplots(figsize=(PAGE_WIDTH, 3.0))
    for decay, pattern in DECAYS.items():
        rows = results.set_index("metric").loc[[pattern.format(family) for family in CLASSES]]
        style: dict = {
            "fmt": MARKERS[decay],
            "color": COLOURS[decay],
            "markersize": 6,
            "label": decay,
        }
        axes.errorbar(CLASSES, rows["precision"], margins(rows).fillna(0), **style)
    axes.axhline(chance, color=INK, linestyle=":", linewidth=1, label="chance")
    axes.set(xlabel="Class", ylabel="Precision", ylim=(0, 1.02))
    axes.grid(axis="x")
    figure.legend(loc="outside upper center", ncols=4)
    return figure
