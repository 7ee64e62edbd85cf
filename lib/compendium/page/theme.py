"""One look for every figure, in the colour-blind-safe palette of Okabe and Ito."""

from typing import Any

from cycler import cycler
from matplotlib.figure import Figure

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE = "#56B4E9", "#CC79A7"
INK, GREY, PALE = "#222222", "#7F7F7F", "#DDDDDD"
#: In order, so a visible cell can name them "C0" to "C7".
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE, INK, GREY)

#: A decay, or the learned lag, keeps its colour and its marker throughout.
COLOURS = {"static": GREY, "power-law": ORANGE, "one-step": BLUE, "bayes": GREEN}
MARKERS = {"static": "s", "power-law": "^", "one-step": "o", "bayes": "D"}

#: In inches. A figure this wide is shown at about its own size, so its text reads like the page's.
PAGE_WIDTH = 7.6
PHONE_WIDTH = 3.7

STYLE: dict[Any, Any] = {
    "figure.figsize": (PAGE_WIDTH, 3.6),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "figure.labelsize": 10,
    "font.size": 10,
    "text.color": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.axisbelow": True,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
}


def fit_to_page(figure: Figure, height: float) -> Figure:
    """Give a figure the page's width. seaborn's grids bring a size and a layout of their own."""
    figure.set_size_inches(PAGE_WIDTH, height)
    figure.set_layout_engine("constrained")
    return figure
