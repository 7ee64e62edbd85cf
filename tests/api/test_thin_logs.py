"""Logs in which a pair shares one or two items, as in a mailing list."""

import itertools

import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet.cli import main


@pytest.fixture(scope="module")
def threads():
    """The log, and who answered whom. Anyone may answer a thread, but only to someone in it."""
    rng, rows, answers = np.random.default_rng(0), [], set()
    activity = rng.pareto(2, 300) + 0.2
    for item in range(300):
        size = rng.integers(2, 5)
        people = rng.choice(300, size, replace=False, p=activity / activity.sum()).astype(str)
        times = rng.uniform(0, 1e4) + np.cumsum(rng.exponential(size=size))
        rows += zip(people, [item] * size, times, strict=True)
        answers |= {frozenset((people[0], person)) for person in people[1:]}
    return pd.DataFrame(rows, columns=["node", "item", "time"]), answers


@pytest.fixture(scope="module")
def replies():
    """The log, and the source of each reply. People answer those whom they know, or a stranger."""
    rng, rows = np.random.default_rng(0), []
    known = rng.integers(600, size=(600, 8))
    for item in range(900):
        people, time = [rng.integers(600)], rng.uniform(0, 1e4)
        rows.append((people[0], item, time, None))
        for _ in range(rng.integers(1, 4)):
            source = people[rng.choice([0, -1])]
            person = rng.choice(known[source]) if rng.random() < 0.7 else rng.integers(600)
            time += rng.lognormal(0, 2)
            if person not in people:
                people.append(person)
                rows.append((person, item, time, source))
    table = pd.DataFrame(rows, columns=["node", "item", "time", "true"]).astype({"true": "Int64"})
    return table.drop(columns="true"), table


def pairs(table):
    return [*map(frozenset, zip(table["source"], table["target"], strict=True))]


def test_where_the_order_says_nothing_it_chooses_few_edges_but_ranks_them_well(threads, caplog):
    log, answers = threads
    fitted = lagnet.fit(log)
    assert "background=False" in caplog.text and "edges= lists" in caplog.text
    assert len(fitted.edges()) < 15
    listed = fitted.edges(len(answers))
    assert len(listed) == len(answers) and listed["shared_items"].all()
    assert len(answers.intersection(pairs(listed))) > 0.6 * len(answers)
    assert listed["probability"].sum() < 30  # the run that assumes spreading sets only the order


@pytest.mark.parametrize("directed", [False, True])
def test_replies_get_their_edges_with_no_option_and_all_answers_agree(replies, directed, caplog):
    log, table = replies
    fitted, replied = lagnet.fit(log, directed=directed), table.dropna()
    true, edges = (
        set(map(frozenset, zip(replied["true"], replied["node"], strict=True))),
        fitted.edges(),
    )
    hits = sum(pair in true for pair in pairs(edges))
    assert 2 * hits / (len(true) + len(edges)) > 0.75 and "taken to come from" in caplog.text
    assert edges["probability"].mean() == pytest.approx(hits / len(edges), abs=0.1)
    assert fitted.shares["network"] > 0.8 and fitted.shares.sum() == pytest.approx(1)
    assert fitted.nodes["caused"].sum() == pytest.approx(fitted.shares["network"] * len(replied))
    sources = fitted.likely_sources().merge(replied).rename(columns={"node": "target"})
    assert (sources["source"] == sources["true"]).fillna(False).mean() > 0.7
    assert len(set(pairs(sources.dropna())) - set(pairs(edges))) < 0.1 * len(edges)
    assert not directed or (edges["direction"] == "clear").mean() > 0.7


@pytest.mark.parametrize("background", [True, False])
def test_the_check_passes_replies_but_not_their_shuffled_twin(replies, background):
    log = replies[0]
    noise = log.assign(node=log["node"].sample(frac=1, random_state=0).to_numpy())
    assert lagnet.check(log, background=background).attrs["verdict"] == "edges"
    assert lagnet.check(noise, background=background).attrs["verdict"] != "edges"


def test_without_a_background_it_chooses_the_answers(threads):
    log, answers = threads
    found = pairs(lagnet.reconstruct(log, background=False))
    assert 2 * len(answers.intersection(found)) / (len(found) + len(answers)) > 0.7
    assert found == pairs(lagnet.fit(log, background=False).edges())
    sources = [lagnet.likely_sources(log, background=b)["source"].notna() for b in (True, False)]
    assert sources[1].sum() > 10 * sources[0].sum()


@pytest.mark.parametrize("directed", [False, True])
def test_every_pair_that_shares_an_item_comes_before_any_guess(directed, caplog):
    log = lagnet.simulate("sw", beta=0.3, f=0.2, seed=0)
    join = itertools.permutations if directed else itertools.combinations
    sharing = {pair for _, nodes in log.groupby("item")["node"] for pair in join(sorted(nodes), 2)}
    fitted = lagnet.fit(log, directed=directed)
    listed = fitted.edges(len(sharing) + 50)
    assert (listed["shared_items"] > 0).tolist() == [True] * len(sharing) + [False] * 50
    assert "lists 50 more that share no item" in caplog.text
    assert not listed.duplicated(["source", "target"]).any()
    assert listed["score"].is_monotonic_decreasing
    assert listed.head(len(sharing) - 7).equals(fitted.edges(len(sharing) - 7))


@pytest.mark.parametrize(
    "command",
    ["reconstruct", "check", "sources", "predict log.csv", "evaluate --truth true.csv", "report"],
)
def test_every_command_that_fits_takes_the_flag(command, threads, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    threads[0].head(300).to_csv("log.csv", index=False)
    pd.DataFrame(map(sorted, threads[1]), columns=["source", "target"]).to_csv(
        "true.csv", index=False
    )
    name, *more = command.split()
    outputs = []
    for flag in [], ["--no-background"]:
        assert main([name, "log.csv", *more, *flag]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] != outputs[1]


def test_a_metric_has_no_background_and_a_word_is_no_switch(threads):
    for call in lagnet.reconstruct, lambda log, **more: lagnet.evaluate(log, "karate", **more):
        with pytest.raises(lagnet.LagnetError, match="background=False does not apply to CN"):
            call(threads[0], method="CN", background=False)
    with pytest.raises(lagnet.LagnetError, match="True or False, not 'no'"):
        lagnet.fit(threads[0], background="no")
