"""Our results beside the paper's printed tables. A stand-in is never compared with a row."""

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from compendium.gains import by_network, data_table, is_stand_in, margins, properties, where
from compendium.theme import BLUE, COLOURS, GREY, INK, MARKERS, PAGE_WIDTH
from lagnet.similarity.metrics import DECAYS

COSINES = [pattern.format("COS") for pattern in DECAYS.values()]
#: A row is reproduced when all three cosines are within this of their printed precision.
CLOSE = 0.05
BY_THE_RULE = "by the rule"
# Table S1 prints four decimals, and some of its values are cut off and not rounded.
_LAST_DIGIT = 1e-4
THRESHOLDS = {"undirected": "beta_c", "in-degrees": "beta_c_in", "out-degrees": "beta_c_out"}


def table_s1() -> pd.DataFrame:
    return data_table("paper/table_s1_properties.csv")


def table_s2() -> pd.DataFrame:
    return data_table("paper/table_s2_auc.csv")


def table_s3() -> pd.DataFrame:
    return data_table("paper/table_s3_precision.csv")


def thresholds() -> pd.DataFrame:
    """The printed threshold, three of ours, and the nearest of those if it matches."""
    ours = properties().loc[lambda rows: ~rows.index.map(is_stand_in)]
    table = pd.DataFrame({name: ours[column] for name, column in THRESHOLDS.items()})
    off = table.sub(table_s1()["beta_c"][table.index], axis=0).abs()
    table.insert(0, "printed", table_s1()["beta_c"])
    return table.assign(matches=off.idxmin(axis=1).where(off.min(axis=1) < _LAST_DIGIT, "none"))


def rule() -> pd.Series:
    """The protocol for each network, chosen from its printed threshold and never from precision."""
    return thresholds()["matches"].eq("undirected").map({True: "single-source", False: "as-listed"})


def with_rows(results: pd.DataFrame) -> pd.DataFrame:
    """Only the networks that Table S3 has a row for."""
    return results[results["network"].isin(rule().index.intersection(table_s3().index))]


def readings(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The results on the paper's own networks, under each protocol and then by the rule."""
    own = with_rows(results)
    found = dict(iter(own.groupby("protocol", sort=False)))
    if {"single-source", "as-listed"} <= found.keys():
        found[BY_THE_RULE] = own[own["protocol"] == own["network"].map(rule())]
    return {name: rows for name, rows in found.items() if len(rows)}


def errors(results: pd.DataFrame, measure: str = "precision") -> pd.DataFrame:
    """Ours minus printed, for the rows and columns that the paper has."""
    printed, ours = (
        table_s3() if measure == "precision" else table_s2(),
        by_network(results, measure),
    )
    rows = ours.index.str.partition(":").get_level_values(0)
    return (ours[printed.columns] - printed.reindex(rows).to_numpy()).dropna(how="all")


def worst_error(results: pd.DataFrame) -> pd.Series:
    return errors(results)[COSINES].abs().max(axis=1)


def fit_table(by_reading: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, reading in by_reading.items():
        off = errors(reading)
        printed = table_s3().loc[off.index, COSINES].stack()
        rows.append(
            {
                "reading": name,
                "networks": len(off),
                "reproduced": int((worst_error(reading) <= CLOSE).sum()),
                "correlation": printed.corr(printed + off[COSINES].stack())
                if len(off) > 1
                else np.nan,
                "error, cosines": off[COSINES].abs().mean(axis=None),
                "error, all of S3": off.abs().mean(axis=None),
                "error, all of S2": errors(reading, "auc").abs().mean(axis=None),
            }
        )
    return pd.DataFrame(rows)


def side_by_side(results: pd.DataFrame) -> pd.DataFrame:
    """The three cosines of each network, printed and recomputed."""
    worst, ours = worst_error(results), by_network(results)
    table = pd.DataFrame({"network": worst.index})
    for metric in COSINES:
        rows = [name.partition(":")[0] for name in worst.index]
        table[f"{metric} printed"] = table_s3().loc[rows, metric].to_numpy()
        table[f"{metric} ours"] = ours.loc[worst.index, metric].to_numpy()
    return table.assign(**{"worst error": worst.to_numpy()})


def nearest_settings(results: pd.DataFrame) -> pd.DataFrame:
    """For each network, the protocol and multiple of the threshold that come closest to its row."""
    groups = with_rows(results).groupby(["protocol", "beta_ratio"])
    tried = pd.DataFrame({setting: worst_error(rows) for setting, rows in groups})
    names = [f"{protocol}, {ratio:g} × threshold" for protocol, ratio in tried.idxmin(axis=1)]
    return pd.DataFrame({"nearest setting": names, "its error": tried.min(axis=1)})


def printed_against_ours(panels: dict[str, pd.DataFrame], columns: int = 2) -> Figure:
    columns = min(columns, len(panels))
    rows, side = -(-len(panels) // columns), min(PAGE_WIDTH / columns, 3.0)
    figure = plt.figure(figsize=(PAGE_WIDTH, side * rows + 0.7))
    for place, (title, results) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, place, xlim=(0, 1), ylim=(0, 1))
        axes.fill_between(
            [0, 1], [-CLOSE, 1 - CLOSE], [CLOSE, 1 + CLOSE], color=GREY, alpha=0.2, lw=0
        )
        for decay, metric in zip(DECAYS, COSINES, strict=True):
            ours = where(results, metric=metric)
            printed = ours["network"].map(table_s3()[metric])
            style: dict = {"fmt": MARKERS[decay], "color": COLOURS[decay], "elinewidth": 0.8}
            axes.errorbar(
                printed, ours["precision"], margins(ours).fillna(0), label=metric, **style
            )
        close = worst_error(results) <= CLOSE
        axes.set_title(f"{title}: {close.sum()} of {len(close)} rows")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.supxlabel("Precision printed in Table S3")
    figure.supylabel("Precision recomputed")
    return figure


def threshold_scatter() -> Figure:
    table = thresholds()
    figure, panels = plt.subplots(1, 2, figsize=(PAGE_WIDTH, 3.4), sharex=True, sharey=True)
    titles = {"undirected": "From the undirected graph", "in-degrees": "From the file's in-degrees"}
    for axes, (reading, title) in zip(panels, titles.items(), strict=True):
        matches = table["matches"] == reading
        axes.axline((0.05, 0.05), (0.1, 0.1), color=INK, linewidth=0.8)
        axes.loglog(table["printed"][~matches], table[reading][~matches], "x", color=GREY)
        axes.loglog(table["printed"][matches], table[reading][matches], "o", color=BLUE)
        axes.set(title=f"{title}: {matches.sum()} match", xlabel=r"$\beta_c$ printed in Table S1")
        axes.tick_params("x", which="minor", labelbottom=False)
        axes.set_xticks([0.01, 0.03, 0.1, 0.3], ["0.01", "0.03", "0.1", "0.3"])
    panels[0].set_ylabel(r"$\beta_c$ recomputed")
    return figure
