"""Read the record of a grid only once a sample of it, recomputed, agrees with it."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from compendium.checking import FIT_SLACK, stop_if_stale
from compendium.clone import RESULTS
from compendium.gains import properties
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.networks import catalogue_network
from lagnet.studies.properties import network_properties
from lagnet.studies.realization import loaded_code, realize
from lagnet.studies.results import recorded
from lagnet.studies.setting import Setting
from lagnet.studies.summary import summarise

#: A thin log and a thick one, which the metrics sum with different kernels.
_THIN_AND_THICK = (Setting("ba", beta=0.02), Setting("ba", beta=0.9))
#: On larger networks, all the logs of a setting would take more than a second or two.
_MOST_NODES = 200


def check_record(settings: Iterable[Setting]) -> int:
    """Recompute a recorded setting of each kind given, with no data or cache, and count them."""
    twins = [s if s.network in GENERATORS else replace(s, network="karate") for s in settings]
    held = recorded([*twins, *_THIN_AND_THICK], RESULTS)
    by_kind = {(s.network, s.protocol, s.model, s.auc, s.bayes): s for s in twins if s in held}
    sample = held.keys() & {*by_kind.values(), *_THIN_AND_THICK}
    for setting in sorted(sample, key=repr):
        stop_if_setting_differs(setting, held[setting], recomputed(setting))
    karate = properties().loc[["karate"]].reset_index()
    stop_if_stale(karate, network_properties(["karate"]), on=["network"], what="the properties")
    return len(sample)


def stop_if_setting_differs(setting: Setting, held: pd.DataFrame, fresh: pd.DataFrame) -> None:
    what = f"{setting.model.upper()} on {setting.network} under {setting.protocol}"
    metrics = (rows[rows["metric"] != "bayes"] for rows in (held, fresh))
    stop_if_stale(*metrics, on=["metric"], what=what)
    if setting.bayes:
        stop_if_stale(held, fresh, on=["metric"], what=what, within=FIT_SLACK)


def recomputed(setting: Setting) -> pd.DataFrame:
    """All of a cheap setting, and only the first log of the others. The cache plays no part."""
    loaded_code(setting.bayes)  # recompiles the kernels whose code has been replaced
    generated = setting.network in GENERATORS
    fixed = None if generated else catalogue_network(setting.network, setting.protocol)
    whole = fixed is not None and len(fixed.network.nodes) <= _MOST_NODES and not setting.bayes
    numbers = range(setting.realizations if whole else 1)
    rows = summarise(setting, [realize(setting, fixed, number) for number in numbers])
    return rows if whole else rows[["metric", "precision_first", "auc_first"]]
