# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Does it reproduce?
#
# *Which of the paper's claims hold when the experiment is run again, and can its numbers be recovered?*
#
# These are two questions, and they have different answers. We found no code by the authors of
# {cite:t}`liao2019`, so everything here is rebuilt from the text of their preprint
# (arXiv:1904.02413). Where we infer what they did, it is only an inference, and we would welcome
# a correction.

# %% tags=["parameters"]
networks = "all"
protocol = "single-source,stated,as-listed"
beta_ratio = 4.0
f = 0.5
realizations = 50
seed = 0

# %%
from dataclasses import replace

import pandas as pd

from compendium import claims, page, printed
from compendium.exhibits import by_protocol, realizations_of
from compendium.gains import (
    ONE_STEP_METRICS,
    by_network,
    exceptions,
    gains,
    properties,
    where,
)
from compendium.parameters import names, network_names
from compendium.results import load_or_compute
from compendium.words import count_of, listed, p_value, times_threshold
from lagnet.evaluation.comparison import paired_p_values, ranks
from lagnet.studies import grids
from lagnet.studies.networks import READINGS

page.begin()

chosen, first = network_names(networks), names(protocol)[0]
settings = {"f": f, "realizations": realizations, "seed": seed}
results = load_or_compute(claims.settings_needed(chosen, names(protocol), beta_ratio, **settings))
main = where(results, model="sir", beta_ratio=beta_ratio)
judged = {each: claims.judge(rows, beta_ratio) for each, rows in by_protocol(results).items()}
verdicts = claims.verdict_table(judged)

# %% [markdown]
# ## The claims
#
# Each claim becomes one or more **checks**: a measure, its 95% interval, and a bar to clear.
# One rule then gives every verdict.

# %%
page.say(f"""
    - A claim **holds** if every check passes: its whole interval clears the bar. Where the paper says
      "almost all", the share must also reach {claims.ALMOST_ALL:.0%}.
    - It **does not hold** if no measure is even on the claimed side of its bar.
    - Otherwise it **holds in part**. That includes a claim which our results lean toward, but too
      weakly to rule out chance.

    A comparison is one class on one network. Intervals across real networks come from resampling them,
    and need at least {claims.FEWEST_NETWORKS}; the others reflect the simulation alone. Unless a claim
    says otherwise, it is about precision under SIR at {times_threshold(beta_ratio)}.
""")
page.table(
    verdicts,
    "verdicts",
    caption="""**The verdict on each claim**, under each [protocol](problem.ipynb). `as-listed` is run
        only on the paper's own networks, and only in the setting of its tables.""",
)
page.table(
    {each: claims.check_table(checks) for each, checks in judged.items()},
    "checks",
    caption="""**The checks behind the verdicts.** The gap is the precision of one-step minus that of
        power-law, averaged over the eight classes.""",
)

# %% [markdown]
# ### Do the exceptions have low clustering?
#
# We call a network an exception if power-law wins there in some class, by more than the 95% interval.
# The Mann–Whitney test asks whether exceptions tend to be less clustered than the other networks.

# %%
for each, rows in by_protocol(main).items():
    lost = exceptions(gains(rows, "one-step", "power-law"))
    clustering = properties()["clustering"][lost.index]
    text = f"Under `{each}`, power-law has such a win on {count_of(lost.sum(), len(lost))}."
    if lost.nunique() == 2:
        text += (
            f" Their median clustering is {clustering[lost].median():.2f}, against "
            f"{clustering[~lost].median():.2f} for the others "
            f"({p_value(claims.clustering_p_value(clustering, lost))}, one-sided). The most "
            f"clustered is `{clustering[lost].idxmax()}`, at {clustering[lost].max():.2f}."
        )
    page.say(text)

# %% [markdown]
# ### Is TCOS1 the best?
#
# The classes are run on the same networks, so we pair them: Wilcoxon's signed-rank test compares TCOS1
# with each rival across networks, with Holm's correction for making seven comparisons.

# %%
duels = {}
for each, rows in by_protocol(main).items():
    precision = by_network(rows)[ONE_STEP_METRICS]
    duels[each] = pd.DataFrame(
        {
            "mean rank": ranks(precision).mean(),
            "mean precision": precision.mean(),
            "networks where it beats TCOS1": precision.gt(precision["TCOS1"], axis=0).sum(),
            "p": paired_p_values(precision, "TCOS1"),
        }
    ).sort_values("mean rank")
page.table(
    {each: duel.rename_axis("metric").reset_index() for each, duel in duels.items()},
    "duels",
    caption="**TCOS1 against the other one-step metrics.** The p-values are two-sided.",
    formats={"mean rank": "{:.2f}", "p": "{:.6f}"},
)
close = duels[first].index[duels[first]["p"] >= 0.05]
page.say(f"""
    Under `{first}`, the best mean rank belongs to {duels[first].index[0]}. The rivals that the test
    cannot tell from TCOS1, at the 5% level: {listed(close)}.
""")

# %% [markdown]
# ## The printed numbers
#
# ### A clue in the thresholds
#
# Table S1 prints each network's epidemic threshold to four decimals. That is a fingerprint of the
# graph which the authors held, and it does not depend on any simulation.

# %%
thresholds = printed.thresholds()
matches = thresholds["matches"].value_counts().reindex(list(printed.THRESHOLDS), fill_value=0)
page.figure(
    printed.threshold_scatter(),
    "thresholds",
    caption=f"""**Printed against recomputed thresholds**, for the {len(thresholds)} networks of the
        paper that we hold. Dots match to the last printed digit, and crosses do not.""",
    alt="Two scatter plots of recomputed against printed epidemic thresholds, on log scales: from "
    "the undirected graphs, and from the in-degrees of the files.",
)
page.say(f"""
    The undirected graph gives the printed threshold for {matches["undirected"]} networks. For
    {matches["in-degrees"]} others it comes from the in-degrees, when each row of the file is read as a
    one-way arc, and for {matches["out-degrees"]} from the out-degrees. So most files seem not to have
    been made symmetric. That suggests **a rule, which never looks at precision**: use `single-source`
    where the printed threshold is the undirected one, and `as-listed` elsewhere.
""")
page.table(
    thresholds.reset_index(),
    "threshold-values",
    caption="**The thresholds**: printed, and from three ways to count degrees.",
    formats="{:.4f}",
)

# %% [markdown]
# ### Four readings against the tables
#
# We call a row of Table S3 reproduced when COS, TCOS and TCOS1 all lie near their printed precision.
# Stand-ins have no row, and are left out.

# %%
readings = printed.readings(main)
fit = printed.fit_table(readings)
if readings:
    page.figure(
        printed.printed_against_ours(readings),
        "printed-against-ours",
        caption=f"""**Recomputed against printed precision**, at {times_threshold(beta_ratio)}. The
            band is ±{printed.CLOSE}, and each title counts the rows that lie wholly within it. Whiskers
            are 95% intervals over {realizations_of(main)}.""",
        alt="A scatter plot for each reading of the experiment, of recomputed against printed "
        "precision, with a band along the diagonal.",
    )
    page.table(
        fit,
        "fit",
        caption="""**How well each reading fits.** Errors are mean absolute differences: over the three
            cosines, over all twelve columns of Table S3 (precision), and over those of Table S2 (AUC).""",
    )
    page.table(
        {name: printed.side_by_side(rows) for name, rows in reversed(readings.items())},
        "side-by-side",
        caption="**Table S3, row by row**: the precision of the three cosines, printed and recomputed.",
    )

# %% [markdown]
# ### Readings chosen after seeing the fit
#
# The rule above was fixed without regard to precision. What follows was not: we tried these readings
# because a row or its threshold was off. With enough tries something will fit, so they are weaker
# evidence, and they count in none of the figures above.

# %%
by_rule = readings.get(printed.BY_THE_RULE)
off = pd.Series() if by_rule is None else printed.worst_error(by_rule)
leads = [
    cell for cell in grids.alternative_readings() if cell.network.partition(":")[0] in off.index
]
mended = []
if leads:
    tried = load_or_compute(replace(cell, beta_ratio=beta_ratio, **settings) for cell in leads)
    after = printed.worst_error(tried)
    table = pd.DataFrame([name.split(":") for name in after.index], columns=["network", "reading"])
    table = table.assign(
        reading=table["reading"].map(READINGS),
        before=table["network"].map(off),
        after=after.to_numpy(),
        reproduced=after.to_numpy() <= printed.CLOSE,
    )
    mended = list(table["network"][table["reproduced"] & (table["before"] > printed.CLOSE)])
    page.table(
        table,
        "leads",
        caption="""**Other readings of single files**, under `as-listed`. Before and after are the worst
            error among the three cosines, by the rule and with the new reading.""",
    )
unexplained = off[(off > printed.CLOSE) & ~off.index.isin(mended)].sort_values(ascending=False)
if by_rule is None:
    page.say("These need results under both `single-source` and `as-listed`.")
else:
    page.say(f"""
        The rows that these readings mend: {listed(f"`{name}`" for name in mended)}. That leaves
        {count_of(len(unexplained), len(off), "row")} unexplained.
    """)
if len(unexplained):
    nearest = printed.nearest_settings(where(results, model="sir"))
    page.table(
        unexplained.rename("error by the rule").to_frame().join(nearest).reset_index(),
        "unexplained",
        caption=r"""**The rows that stay unexplained**, with the worst error among their three cosines.
            Beside each is the nearest of all the SIR settings that we ran. A close one may mean that
            the row was run at another $\beta$, or may be luck, so we count none as an explanation.""",
    )

# %% [markdown]
# ## Faults in the printed tables
#
# None of these bears on the paper's argument, but anyone who compares with its tables should know them.

# %%
s1, s2, s3 = printed.table_s1(), printed.table_s2(), printed.table_s3()
held = properties().loc[thresholds.index]
twins = max((table.loc["football"] - table.loc["facebook"]).abs().max() for table in (s2, s3))
more_edges = s1["edges"][held.index] > held["edges"]
less_clustered = s1["clustering"][held.index] < held["clustering"] - 0.05
page.say(f"""
    - Table S3 has no row for {listed(f"`{name}`" for name in s1.index.difference(s3.index))}. Its
      entry for TLHN on `netsci` has a stray "0."; we read it as {s3.loc["netsci", "TLHN"]:.3f}.
    - The rows of `football` and `facebook` differ by at most {twins:.3f} in both S2 and S3, although
      the networks have {held.loc["football", "nodes"]} and {held.loc["facebook", "nodes"]:,} nodes.
      One seems to be a copy of the other.
    - The text gives TCOS1 a mean precision of {claims.PRINTED_MEAN}, but its column in Table S3
      averages {s3["TCOS1"].mean():.3f}. The column of THDI1 averages {s3["THDI1"].mean():.3f}.
    - Table S1 has more edges than the simple graph for {count_of(more_edges.sum(), len(held))}, as
      it counts repeated and two-way rows. For `hypertext` it gives {s1.loc["hypertext", "edges"]:,}
      among {s1.loc["hypertext", "nodes"]} nodes, which is more than there are pairs.
    - Its clustering is more than 0.05 below that of the undirected graph for
      {count_of(less_clustered.sum(), len(held))}: for `karate`, {s1.loc["karate", "clustering"]:.2f}
      against {held.loc["karate", "clustering"]:.2f}. Our figures use the recomputed values.
""")

# %% [markdown]
# ## Decisions that we had to make
#
# | The paper leaves open | We take |
# |---|---|
# | "50 realizations" means both cascades and repeats | A realization is one whole log, and a result is the mean over realizations |
# | Ties at the cut of the top $E$ | The exact mean over all ways to break them. Scores that differ only by rounding tie |
# | How AUC is estimated | Exactly, over all pairs |
# | A node that adopts nothing | It stays a candidate, and 0/0 scores 0 |
# | TPA and TPA1, whose formulas bind the item twice | $k_i k_j$ times the sum of weights over shared items |
# | A multiple of $\beta_c$ that exceeds 1 | $\beta = 1$, marked wherever it shows |
# | BA starts from nine nodes of degree 5, which cannot exist | One of the nine has degree 4. Each newcomer brings five edges, so the mean degree is near 10 |
# | SW has degree 5, which a symmetric ring cannot | Two neighbours on each side, and from each even node a link three places on |
# | When SI ends | When no susceptible node has an infected neighbour |
# | The details of SIR and LTM | All nodes update together. In LTM a share equal to $\theta$ is enough |
# | The rank of metrics with equal precision | The mean of their ranks |
# | Lags between real time stamps | With a step $s$, the lag is $\lceil \lvert \Delta t \rvert / s \rceil$ |
#
# ## Finding

# %%
numbers = ""
if len(fit):
    best = fit.loc[fit["error, cosines"].idxmin()]
    numbers = (
        f"The reading that comes closest to Table S3 is *{best['reading']}*, which reproduces "
        f"{count_of(best['reproduced'], best['networks'], 'row')}."
    )
    if "stated" in readings and best["reading"] != "stated":
        stated = where(fit, reading="stated").iloc[0]
        numbers += f" The Methods as stated reproduce {stated['reproduced'] or 'none'}."
page.finding(f"{claims.tally_in_words(verdicts[first], first)} {numbers}")
