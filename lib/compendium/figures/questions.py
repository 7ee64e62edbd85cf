"""The charts of "From edges to answers"."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from compendium.figures.legends import legend_on_top
from compendium.page.theme import fit_to_page

_NAMED = 4


def dress_stability(axes: Axes) -> Figure:
    axes.set(xlabel="Probability, from the whole log", ylim=(-0.04, 1.04))
    axes.set_ylabel("Stability: share of the\nhalves that choose it")
    return fit_to_page(axes.figure.figure, 3.0)


def dress_leaders(axes: Axes, states: pd.DataFrame) -> Figure:
    counts = states[["started", "caused"]]
    leading = counts[counts.rank(ascending=False).min(axis=1) <= _NAMED]
    for state, started, caused in leading.itertuples():
        axes.annotate(state, (started, caused), (4, 3), textcoords="offset points", fontsize=9)
    axes.margins(x=0.1, y=0.08)
    axes.set(xlabel="Policies that it started", ylabel="Adoptions that it caused")
    return fit_to_page(axes.figure.figure, 3.6)


def dress_forecasts(grid: sns.FacetGrid) -> Figure:
    grid.set_titles("{col_name}").set_axis_labels("Years since the first", "States that have it")
    grid.set(ylim=(0, None))
    legend_on_top(grid.figure, grid.axes.flat[0].get_lines())
    return fit_to_page(grid.figure, 3.0)
