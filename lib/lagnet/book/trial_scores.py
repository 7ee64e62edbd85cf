"""How the trials judge a fit against a known network."""

from lagnet.bayes import Fit
from lagnet.bayes.result import CAUSES
from lagnet.book.order_baseline import nearness_in_order
from lagnet.evaluation.accuracy import accuracy_of_ranking, is_edge
from lagnet.log import Log
from lagnet.network import Network
from lagnet.similarity.ranking import Ranking


def ranking_of(found: Fit) -> Ranking:
    return Ranking(found.source, found.target, found.log_odds)


def score_fit(found: Fit, truth: Network) -> dict[str, float]:
    """`precision` is at E. Of the `chosen` edges, `hits` are true and the fit expects `claimed`."""
    ranking, edges, chosen = ranking_of(found), len(truth.source), found.chosen_edges
    hits = int(is_edge(ranking, truth)[:chosen].sum())
    return {
        "edges": edges,
        "precision": accuracy_of_ranking(ranking, truth).precision if edges else float("nan"),
        "f1": 2 * hits / (edges + chosen) if edges else float("nan"),
        "chosen": chosen,
        "hits": hits,
        "claimed": float(found.probability[:chosen].sum()),
    }


def baseline_precision(log: Log, truth: Network) -> float:
    return accuracy_of_ranking(nearness_in_order(log), truth).precision


def shares_of(found: Fit) -> dict[str, float]:
    return {f"{cause}_share": found.shares[cause] for cause in CAUSES}
