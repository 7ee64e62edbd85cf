import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import lagnet
from lagnet import LagnetError

BIG = 2**62


@pytest.fixture(scope="module")
def log(karate_log):
    """Ids are integers, and node 99 adopts one item alone."""
    loner = pd.DataFrame({"node": [99], "item": [99], "time": [0]})
    return pd.concat([karate_log.astype(int), loner], ignore_index=True)


@pytest.fixture(scope="module")
def fitted(log):
    return lagnet.fit(log)


def begun(*nodes, item="new"):
    return pd.DataFrame({"node": nodes, "item": item, "time": range(len(nodes))})


@pytest.mark.parametrize("count", [None, 7])
def test_the_edges_are_those_of_reconstruct_which_keeps_text(log, fitted, count):
    edges = fitted.edges(count)
    assert edges["source"].isin(log["node"]).all()
    as_text = edges.astype({"source": str, "target": str})
    pd.testing.assert_frame_equal(as_text, lagnet.reconstruct(log, edges=count))


def test_the_sources_are_those_of_the_function_which_keeps_text(log, fitted):
    sources, as_text = fitted.likely_sources(), lagnet.likely_sources(log)
    joined = log.merge(sources, on=["node", "item"], validate="1:1")
    assert len(joined) == len(log)
    assert joined.loc[joined["time"] == 0, "source"].isna().all()
    assert sources["source"].dropna().astype(str).equals(as_text["source"].dropna())
    assert sources[["node", "item"]].astype(str).equals(as_text[["node", "item"]])


@pytest.mark.parametrize(("directed", "kind"), [(False, nx.Graph), (True, nx.DiGraph)])
def test_the_graph_has_every_node(log, directed, kind):
    fitted = lagnet.fit(log, directed=directed)
    graph = fitted.graph(9)
    assert (type(graph), {*graph}, graph.number_of_edges()) == (kind, {*log["node"]}, 9)
    assert graph.degree[99] == 0
    for row in fitted.edges(9).to_dict("records"):
        edge = graph.edges[row["source"], row["target"]]
        assert (edge["score"], edge["shared_items"]) == (row["score"], row["shared_items"])


def test_what_was_learned(log, fitted):
    assert list(fitted.kernel) == ["lag_from", "lag_to", "hazard"]
    assert fitted.kernel.set_index("lag_to")["hazard"].idxmax() == 1
    assert list(fitted.shares.index) == ["network", "group", "crowd", "outside"]
    assert fitted.shares.sum() == pytest.approx(1)
    released = ["node", "group", "activity", "susceptibility", "degree"]
    assert list(fitted.nodes) == [*released, "adopted", "started", "caused"]
    assert {*fitted.nodes.nlargest(2, "degree")["node"]} <= {1, 33, 34}
    assert list(fitted.items) == ["item", "catchiness", "appeal"]
    assert sorted(fitted.items["item"]) == sorted({*log["item"]})


def test_changing_an_answer_leaves_the_fit_alone(fitted):
    for name in "kernel", "nodes", "items", "shares":
        answer = getattr(fitted, name)
        before, answer.iloc[:] = answer.copy(), 0
        assert getattr(fitted, name).equals(before)


@pytest.mark.parametrize(
    "typed",
    [
        lambda ids: ids + BIG,
        lambda ids: ids.astype("UInt8"),
        lambda ids: ids / 2,
        lambda ids: ids.astype("category"),
        lambda ids: ids.astype("int32[pyarrow]"),
        lambda ids: pd.to_timedelta(ids, unit="D"),
        lambda ids: ids.map(lambda n: n if n % 2 else f"n{n}"),
    ],
    ids=["19 digits", "nullable", "float", "category", "arrow", "duration", "mixed"],
)
def test_ids_keep_their_type(log, typed):
    log = log.assign(node=typed(log["node"]), item=typed(log["item"]))
    fitted, nodes = lagnet.fit(log), {*log["node"]}
    sources, coming = fitted.likely_sources(), fitted.next_adopters(log.head(2))
    for ids in fitted.edges()["target"], fitted.nodes["node"], sources["node"], coming["node"]:
        assert ids.dtype == log["node"].dtype
        assert {*ids} <= nodes
    for ids in fitted.items["item"], sources["item"], coming["item"]:
        assert ids.dtype == log["item"].dtype
    assert set() < {*sources["source"].dropna()} <= nodes
    assert {*fitted.graph()} == nodes


def test_an_arrow_table_keeps_its_ids_and_a_file_has_text(log, fitted):
    assert lagnet.fit(pa.table(dict(log.items()))).edges().equals(fitted.edges())
    assert "34" in lagnet.fit(io.StringIO(log.to_csv(index=False))).graph()


def test_a_fit_survives_pickle(fitted):
    copy = pickle.loads(pickle.dumps(fitted))
    assert copy.edges().equals(fitted.edges())
    assert copy.likely_sources().equals(fitted.likely_sources())
    assert copy.next_adopters(begun(1)).equals(fitted.next_adopters(begun(1)))


def test_the_repr_is_a_short_summary(log, fitted):
    first, causes = repr(fitted).splitlines()[:2]
    assert first == (
        f"<lagnet.Fit: {len(fitted.edges())} edges among 35 nodes, "
        f"from {len(log):,} adoptions of 35 items"
    )
    assert f"network {fitted.shares['network']:.0%}" in causes


def test_a_log_with_no_lag_answers_every_question():
    fitted = lagnet.fit(pd.DataFrame({"node": [1, 2, 3], "item": [*"xxy"], "time": 0}))
    assert fitted.edges().empty
    assert sorted(fitted.graph()) == [1, 2, 3]
    assert fitted.likely_sources()["source"].isna().all()
    assert {*fitted.next_adopters(begun(1))["node"]} <= {2, 3}
    assert "0 edges among 3 nodes" in repr(fitted)
    assert "0 edges among 3 nodes" in fitted._repr_html_()


def test_the_next_adopters_are_neighbours(fitted):
    coming = fitted.next_adopters(pd.concat([begun(17, item="a"), begun(25, item="b")]), top=2)
    assert list(coming) == ["item", "node", "probability"]
    assert coming["item"].tolist() == [*"aabb"]
    club = lagnet.load_network("karate")
    best = coming.groupby("item")["node"].first().astype(str)
    assert club.has_edge("17", best["a"]) and club.has_edge("25", best["b"])


def test_all_who_have_not_adopted_share_the_chance(log, fitted):
    coming = fitted.next_adopters(begun(1, 2), top=10**30)
    assert {*coming["node"]} == {*log["node"]} - {1, 2}
    assert coming["probability"].is_monotonic_decreasing
    assert coming["probability"].sum() == pytest.approx(1)


def test_unknown_nodes_and_finished_items_are_counted(log, fitted, caplog):
    started = pd.concat([begun(1, 500, 501), begun(*log["node"].unique(), item="over")])
    assert {*fitted.next_adopters(started)["item"]} == {"new"}
    assert "2 of 37, such as '500'" in caplog.text
    assert "remains to adopt them: 1 of 2" in caplog.text


def test_the_options_of_the_log_hold_for_started_items_where_they_apply(log):
    file = io.StringIO(log.set_axis([*"abc"], axis=1)[[*"cba"]].to_csv(sep="|", index=False))
    fitted = lagnet.fit(file, node="a", item="b", time="c", separator="|")
    expected = fitted.next_adopters(begun(17, item="x"))
    assert fitted.next_adopters(io.StringIO("c|b|a\n0|x|17\n")).equals(expected)
    assert fitted.next_adopters(io.StringIO("c;b;a\n0;x;17\n"), separator=";").equals(expected)
    with pytest.raises(LagnetError, match="no column 'who'"):
        fitted.next_adopters(begun(17), node="who")


def test_plain_times_stay_plain_even_if_they_look_like_unix_time(fitted):
    late = begun(1, 2).assign(time=[1_700_000_000, 1_700_000_001])
    assert fitted.next_adopters(late).equals(fitted.next_adopters(late.assign(time=[500, 501])))


def test_started_items_must_be_dated_if_the_log_is(log, fitted):
    def dated(table):
        return table.assign(time=np.datetime64("2024-01-01") + pd.to_timedelta(table["time"], "D"))

    with pytest.raises(LagnetError, match="the log's times are plain numbers"):
        fitted.next_adopters(dated(begun(1)))
    by_date = lagnet.fit(dated(log))
    with pytest.raises(LagnetError, match=r"(?s)the log has dates.*time_unit="):
        by_date.next_adopters(begun(1))
    expected = by_date.next_adopters(dated(begun(1, 2)))
    assert by_date.next_adopters(begun(1, 2).eval("time = time + 19723"), time_unit="d").equals(
        expected
    )


def test_mistakes_name_the_argument(fitted, told):
    with pytest.raises(LagnetError, match=r"^count= must be"):
        fitted.graph(0)
    with pytest.raises(LagnetError, match=r"^top= must be"):
        fitted.next_adopters(begun(1), top=1.5)
    for function in lagnet.fit, lagnet.check:
        with pytest.raises(LagnetError, match=r"^workers= must be"):
            function("missing.csv", workers=0)
    fitted.edges()
    assert "count= sets another number" in told()


def test_check_gives_the_gains_and_says_the_verdict(log, told):
    gains = lagnet.check(log)
    assert list(gains) == ["model", "gain", "low", "high"]
    assert gains.set_index("model").loc["network", "low"] > 0
    assert gains.attrs["verdict"] == "edges"
    assert told().endswith(gains.attrs["sentence"])


def test_check_says_when_there_is_too_little():
    gains = lagnet.check(begun(1, 2, 3))
    assert gains.attrs["verdict"] == "too little"
    assert gains["low"].isna().all()


def test_a_fit_tells_its_tick_its_likelihood_and_that_it_converged():
    log = lagnet.simulate("karate", f=1, seed=1)
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(log["time"], "D")
    dates[5] += pd.Timedelta("9h")
    plain, dated = lagnet.fit(log), lagnet.fit(log.assign(time=dates))
    assert (plain.tick, dated.tick, plain.converged) == (1, 86_400, True)
    shuffled = log.assign(node=log["node"].sample(frac=1, random_state=0).to_numpy())
    shuffled = shuffled.drop_duplicates(["node", "item"])
    assert dated.log_likelihood == pytest.approx(plain.log_likelihood, rel=0.01)
    assert 0 > plain.log_likelihood / len(log) > lagnet.fit(shuffled).log_likelihood / len(shuffled)
