"""What the front page shows, made from the records alone."""

import textwrap
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from compendium.building.verdict import verdict_text
from compendium.experiments import grids
from compendium.page import DPI
from compendium.page.intervals import across_networks
from compendium.page.theme import COLOURS, INK, MARKERS, PAGE_WIDTH, PHONE_WIDTH, STYLE
from compendium.paper.gains import by_network
from compendium.results.loading import recorded_study
from lagnet.support.files import replacing

_HEADLINE = {"static": "COS", "power-law": "TCOS", "one-step": "TCOS1", "bayes": "bayes"}
_MEANINGS = {
    "COS": "COS: ignores time",
    "TCOS": "TCOS: power-law decay",
    "TCOS1": "TCOS1: the paper's one-step decay",
    "bayes": "bayes: models the whole log",
}


def _headline_results() -> pd.DataFrame:
    """All methods on the same logs: those that bayes was run on."""
    return recorded_study(
        [s for s in grids.bayes() if (s.protocol, s.model) == ("single-source", "sir")], "all"
    )


def write_headline(path: Path, width: float = PAGE_WIDTH) -> None:
    precision = by_network(_headline_results())
    narrow = width < PAGE_WIDTH
    with matplotlib.rc_context(STYLE | ({"font.size": 9} if narrow else {})):
        figure = Figure(figsize=(width, 3.1 if narrow else 2.7))
        axes = figure.add_subplot(xlim=(0, 1.02), ylim=(len(_HEADLINE) - 0.55, -0.85), yticks=[])
        spread = np.random.default_rng(0).uniform(-0.13, 0.13, len(precision))
        for row, (kind, method) in enumerate(_HEADLINE.items()):
            mean, low, high = across_networks(precision[method])
            axes.plot(
                precision[method], row + spread, MARKERS[kind], color=COLOURS[kind], alpha=0.6
            )
            axes.errorbar(
                mean, row, xerr=[[mean - low], [high - mean]], fmt="|", ms=16, mew=2, color=INK
            )
            axes.text(0.01, row - 0.3, f"{_MEANINGS[method]}, mean {mean:.2f}", fontweight="bold")
        axes.spines["left"].set_visible(False)
        label = (
            f"Share of the true edges found in simulated logs, on {len(precision)} real networks"
        )
        axes.set_xlabel(textwrap.fill(label, 36) if narrow else label)
        with replacing(path) as scratch:
            figure.savefig(scratch, format="png", dpi=DPI, metadata={"Software": None})


def write_front_page(folder: Path) -> None:
    write_headline(folder / "headline.png")
    write_headline(folder / "headline-narrow.png", PHONE_WIDTH)
    (folder / "verdict.txt").write_text(verdict_text(), "utf-8")
