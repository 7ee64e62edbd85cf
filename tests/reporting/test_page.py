import logging
import re
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest

import lagnet
from browser import DESKTOP, PHONE, opened
from lagnet import bayes
from lagnet.reporting.page import GUESSES
from reports import choose, ready, unpacked, write

SECTIONS = "read causes check accuracy network find nodes edges lags kernel meaning"
ODD_LABELS = [
    "<b>bold</b>",
    "$x$",
    "東京都",
    "</script><script>document.title='ran'</script>",
    '"><img src=missing.png>',
    "{{ 7 * 7 }} &amp;",
    "W" * 500,
    "שלום",
]
LABEL_BOXES = """() => [...document.querySelectorAll("#picture text")]
    .filter((text) => text.checkVisibility({ visibilityProperty: true }))
    .filter((text) => getComputedStyle(text).display !== "none")
    .map((text) => text.getBoundingClientRect().toJSON())"""


@pytest.fixture(scope="module")
def club():
    return nx.relabel_nodes(nx.karate_club_graph(), dict(enumerate(ODD_LABELS)))


@pytest.fixture(scope="module")
def log(club):
    return lagnet.simulate(club, f=1, seed=1)


@pytest.fixture(scope="module")
def report(log, club, tmp_path_factory):
    return write(tmp_path_factory.mktemp("report"), log, truth=club)


@pytest.mark.parametrize("screen", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_page_works_offline_and_fits_the_screen(browser, report, screen):
    with ready(browser, report, viewport=screen) as (page, faults):
        sections = [part.get_attribute("id") for part in page.locator("section").all()]
        assert sections == SECTIONS.split()
        assert page.evaluate("document.documentElement.scrollWidth") == screen["width"]
        boxes, frame = page.evaluate(LABEL_BOXES), page.locator("#picture").bounding_box()
        assert faults == []
    assert len(boxes) >= 12
    for at, box in enumerate(boxes):
        assert frame["x"] - 1 <= box["left"] < box["right"] <= frame["x"] + frame["width"] + 1
        for other in boxes[:at]:
            across = min(box["right"], other["right"]) - max(box["left"], other["left"])
            down = min(box["bottom"], other["bottom"]) - max(box["top"], other["top"])
            assert min(across, down) <= 3


def test_labels_stay_text(browser, report):
    with ready(browser, report) as (page, faults):
        for label in ODD_LABELS:
            choose(page, label)
            assert page.locator("#chosen h2").inner_text() == label
        page.get_by_role("searchbox").fill("<img src=absent.png>")
        assert "<img src=absent.png>" in page.get_by_role("status").inner_text()
        page.get_by_role("searchbox").clear()
        assert (page.title(), faults) == ("The network behind the log", [])
        assert page.locator("b, img").count() == 0
        assert set(ODD_LABELS) - {"W" * 500} <= set(page.locator("#edges bdi").all_inner_texts())
        assert set(ODD_LABELS[:3]) <= set(page.locator("#picture text").all_text_contents())


def test_an_arc_between_right_to_left_names_still_points_at_its_target(browser, tmp_path):
    log = pd.DataFrame({"node": ["שלום", "سلام"], "item": "x", "time": [0, 1]})
    path = write(tmp_path, log, method="COS", directed=True)
    for scripted in True, False:
        with (ready if scripted else opened)(browser, path, java_script_enabled=scripted) as tab:
            parts = tab[0].locator("#edges tbody tr").first.locator("bdi, .link").all()
            source, arrow, target = (part.bounding_box()["x"] for part in parts)
        assert source < arrow < target


def test_a_long_name_fits_a_phone(browser, report):
    with ready(browser, report, viewport=PHONE) as (page, _):
        choose(page, "W" * 500)
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert page.locator("#chosen h2").bounding_box()["height"] < PHONE["height"] / 10


def test_without_javascript_the_tables_begin_with_the_same_rows(browser, report):
    def rows(page):
        return page.locator("#nodes tr, #edges tr").all_inner_texts()

    with ready(browser, report) as (page, _):
        scripted = rows(page)
        assert "need JavaScript" not in page.locator("#find").inner_text()
    with opened(browser, report, java_script_enabled=False) as (page, faults):
        assert (rows(page), faults) == (scripted, [])
        assert "need JavaScript" in page.locator("#find").inner_text()
        assert page.locator("input:visible, select:visible, button:visible, b, img").count() == 0
    assert len(scripted) > 34 + 34


def test_the_page_follows_the_dark_theme(browser, report):
    def brightness(scheme):
        with opened(browser, report, color_scheme=scheme) as (page, _):
            style = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return sum(map(int, re.findall(r"\d+", style)))

    assert brightness("dark") < 200 < 600 < brightness("light")


def test_the_figures_are_those_of_the_other_functions(browser, report, log, club):
    edges = lagnet.reconstruct(log)
    _, precision, auc = lagnet.evaluate(log, club, method="bayes").iloc[0]
    with opened(browser, report) as (page, _):
        cells = page.locator("#accuracy td").all_inner_texts()
        assert float(cells[1].rstrip("%")) == pytest.approx(100 * precision, abs=0.051)
        assert cells[2:] == [f"{auc:.3f}", "Chance", f"{78 / 561:.1%}", "0.500"]
        hits = [cell == "yes" for cell in page.locator("#edges td.true").all_inner_texts()]
        assert page.locator(".edge.false").count() <= hits.count(False)
        assert "known" not in page.locator("body").inner_text().lower().split()
    truth = nx.relabel_nodes(club, str)
    assert hits == list(map(truth.has_edge, edges["source"], edges["target"]))


def test_the_page_opens_with_the_verdict_and_shows_the_causes(browser, report, log):
    gains, shares = lagnet.check(log), lagnet.fit(log).shares
    with opened(browser, report) as (page, _):
        assert page.locator("h1 + p.passed").inner_text() == gains.attrs["sentence"]
        assert page.locator("body").inner_text().count(gains.attrs["sentence"]) == 1
        assert page.locator("#causes dd").all_inner_texts() == [f"{s:.0%}" for s in shares]
        cells = page.locator("#check td:nth-child(2)").all_inner_texts()
    assert cells == [f"{gain:.3f}" for gain in gains["gain"]]


def test_edges_that_predict_nothing_are_drawn_with_a_warning(log, report, tmp_path):
    shuffled = log.assign(node=log["node"].sample(frac=1, random_state=0).to_numpy())
    page = write(tmp_path, shuffled, edges=10).read_text("utf-8")
    assert 'id="verdict" class="failed"' in page
    assert page.count("were not shown to predict") == 2  # over the drawing and the leaders
    assert "were not shown to predict" not in report.read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "seconds", "reason"),
    [
        ({"check": False}, 0, "<code>check=False"),
        ({}, 1200, "about 20 minutes"),
        ({"method": "COS"}, 0, "only bayes has that check"),
    ],
)
def test_the_check_can_be_skipped(log, tmp_path, monkeypatch, caplog, options, seconds, reason):
    monkeypatch.setattr(bayes, "check", None)
    monkeypatch.setattr(bayes, "check_seconds", lambda log: seconds)
    page = write(tmp_path, log, **options).read_text("utf-8")
    assert reason in page and "Nothing was checked" in page
    assert 'id="check"' not in page
    assert ("were not checked" in caplog.text) == bool(seconds)


def test_a_notebook_shows_ids_as_text(browser, tmp_path):
    chain = nx.path_graph([f"<img src=missing.png>{n}$x$" for n in range(30)])
    shown = lagnet.fit(lagnet.simulate(chain, beta=1, f=1, seed=0))._repr_html_()
    (path := tmp_path / "cell.html").write_text(shown, "utf-8")
    with opened(browser, path) as (page, faults):
        names = page.locator(".mathjax_ignore bdi").all_inner_texts()
        assert (page.locator("img").count(), faults) == (0, [])
    assert len(names) == 10
    assert {*names} <= {*chain}


def test_a_node_can_be_searched_and_pointed_at(browser, report, log):
    degree = lagnet.reconstruct(log, as_graph=True).degree["$x$"]
    with ready(browser, report) as (page, _):
        page.get_by_role("searchbox").fill("$X")
        assert page.locator("#edges tbody tr:visible").count() == degree
        page.locator("circle", has_text="$x$").hover()
        assert page.locator(".focused circle.near").count() == degree + 1


def test_all_notices_are_on_the_page_but_only_wanted_ones_are_logged(log, tmp_path, caplog):
    page = write(tmp_path, pd.concat([log, log.head(1)]), method="TCOS1", edges=10_000).read_text(
        "utf-8"
    )
    assert "The step is 1" in page
    assert "not the 10,000 asked for" in page
    assert {record.levelname for record in caplog.records} == {"WARNING"}
    assert logging.getLogger("lagnet").level == logging.NOTSET


def test_with_no_likely_edge_the_best_guesses_are_shown(log, club, tmp_path, monkeypatch):
    fit = bayes.fit
    monkeypatch.setattr(bayes, "fit", lambda *log, **how: replace(fit(*log, **how), chosen_edges=0))
    page = write(tmp_path, log, truth=club, check=False).read_text("utf-8")
    assert "bayes finds no likely edge" in page
    assert page.partition("The best guesses")[2].count("<bdi") == 2 * GUESSES


@pytest.mark.parametrize("method", ["bayes", "TCOS", "PA", "order"])
@pytest.mark.parametrize(
    "times",
    [
        [0, 0, 0],
        [0, 1, 1],
        [0.1, 0.2, 0.3],
        [0, 1e-9, 1e12],
        ["2024-01-01", "2024-01-09", "2031-01-01"],
    ],
    ids=str,
)
def test_a_tiny_log_gives_a_sound_page(tmp_path, method, times):
    log = pd.DataFrame({"node": [*"abc"], "item": "x", "time": times})
    page = write(tmp_path, log, method=method, directed=True, truth=nx.complete_graph("abc"))
    assert "does and does not show" in page.read_text("utf-8")
    assert not re.search(r"\b(nan|inf|None)\b", page.read_text("utf-8").partition("<script")[0])
    assert not re.search(r"\b(nan|inf|None|NaN)\b", unpacked(page))


def test_the_page_names_the_assumption_of_no_background(log, report, tmp_path):
    page = write(tmp_path, log, background=False, check=False).read_text("utf-8")
    assert "<code>background=False" in page and "background=False" not in report.read_text("utf-8")


def test_the_page_names_files_without_their_folders(log, tmp_path):
    (folder := tmp_path / "private").mkdir()
    pd.concat([log, log.head(1)]).to_csv(folder / "log.csv", index=False)
    one, other = log["node"].unique()[:2]
    pd.DataFrame({"source": one, "target": [other, one]}).to_csv(folder / "net.csv", index=False)
    with (folder / "net.csv").open("rb") as truth:
        path = write(tmp_path, folder / "log.csv", truth=truth, check=False)
    page = path.read_text("utf-8")
    assert "log.csv: merged" in page and "net.csv: dropped" in page and "private" not in page
