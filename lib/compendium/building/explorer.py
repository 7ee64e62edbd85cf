"""The recorded results that book/_static/explorer.js shows."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from compendium.experiments import grids
from compendium.paper.gains import is_stand_in, margins
from compendium.results.loading import recorded_study
from lagnet.catalogue import NETWORKS

_MEASURES = {"precision": "precision", "AUC": "auc"}
_MENUS = ["network", "protocol", "model", "rate"]


def write_explorer_data(folder: Path) -> None:
    data = json.dumps({"titles": _titles(), "settings": _settings()}, separators=(",", ":"))
    folder.mkdir(parents=True, exist_ok=True)
    # A script and not a JSON file, which a page opened from file:// may not read.
    (folder / "explorer-data.js").write_text(f"const RESULTS = {data};\n", "utf-8")


def _titles() -> dict[str, str]:
    titles = {"ba": "Barabási–Albert model", "sw": "Small-world model"}
    for name, entry in NETWORKS.items():
        note = ", a stand-in" if is_stand_in(name) else ""
        titles[name] = f"{entry.title} ({entry.nodes:,} nodes, {entry.edges:,} edges{note})"
    return titles


def _settings() -> list[dict[str, Any]]:
    """Each has, by measure, rows of a method, its mean, its margin and its logs, best first.

    The numbers are rounded here, once, and as the chapters round them. JavaScript would round an
    exact half the other way.
    """
    metrics = recorded_study(grids.real() + grids.synthetic())
    rows = pd.concat([metrics, recorded_study(grids.bayes(), "bayes")], ignore_index=True)
    rows["rate"] = list(map(_rate, rows["beta_ratio"], rows["beta"]))
    settings = {
        tuple(row[menu] for menu in _MENUS): row | {"beta": _text(row["beta"], ".3g"), "ranked": {}}
        for row in rows.drop_duplicates(_MENUS)[[*_MENUS, "beta", "capped"]].to_dict("records")
    }
    for measure, column in _MEASURES.items():
        ranked = rows.assign(mean=rows[column], margin=margins(rows, column)).dropna(subset="mean")
        ranked = ranked.sort_values("mean", ascending=False, kind="stable")
        columns = ranked[[*_MENUS, "metric", "mean", "margin", "realizations"]]
        for *key, method, mean, margin, logs in columns.itertuples(index=False):
            table = settings[tuple(key)]["ranked"].setdefault(measure, [])
            table.append([method, _text(mean), _text(margin), logs])
    return list(settings.values())


def _rate(beta_ratio: float, beta: float) -> str:
    return _text(beta, "g") if math.isnan(beta_ratio) else f"{beta_ratio:g} × threshold"


def _text(value: float, style: str = ".3f") -> str:
    return "" if math.isnan(value) else format(value, style)
