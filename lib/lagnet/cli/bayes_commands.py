"""The commands that only `bayes` has: check, nodes, sources, predict and forecast."""

import functools
import inspect
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import lagnet
from lagnet.cli.commands import (
    Directed,
    Hints,
    Known,
    Log,
    NoBackground,
    Raw,
    TableFile,
    Workers,
    reads_known,
    reads_log,
)
from lagnet.cli.reading_flags import Command

if TYPE_CHECKING:
    from lagnet.api.fitting import Fitting

_STARTED = Argument(metavar="STARTED", help="A log of the items that have only begun.")
_NOW = Option(
    metavar="TIME",
    help="The present, or last for each item's own last row. By default STARTED's latest time.",
)


def _options(
    *,
    directed: Directed = False,
    no_background: NoBackground = False,
    known: Known = None,
    hints: Hints = None,
    workers: Workers = None,
    known_options: Any,
) -> dict[str, Any]:
    """The flags of a fit, as the arguments of `lagnet.fit`."""
    told = {"known": known, "known_options": known_options, "hints": hints}
    return {"directed": directed, "background": not no_background, "workers": workers, **told}


def _fits(command: Command) -> Command:
    """Give a command the flags of a fit, in place of its `options`, and check its `output`."""
    flags = inspect.signature(_options).parameters

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        from lagnet.api.outputs import check_destination
        from lagnet.io.writers import TABLE_KINDS

        inputs = given["log"], given.get("started"), given["known"], *(given["hints"] or ())
        check_destination(given["output"], TABLE_KINDS, *inputs)
        options = _options(**{name: given.pop(name) for name in flags})
        command(**given, options=options)

    own = inspect.signature(command).parameters.values()
    shown = [new for old in own for new in (flags.values() if old.name == "options" else [old])]
    wrapper.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    return reads_known(reads_log(wrapper))


def _fitting(log: str, options: dict[str, Any]) -> "Fitting":
    from lagnet.api.fitting import Fitting

    return Fitting.checked(log, **options)


@_fits
def check(log: Log, *, options: Any, output: TableFile = None, reading: Any) -> None:
    """Test whether the edges predict held-out items. Needs no truth.

    The gain is in nats for each held-out adoption, with a 95% interval: of groups over activity
    and popularity, of the network over groups, and of the real times over shuffled ones. The
    verdict goes to standard error.
    """
    from lagnet.io.writers import write_numbers

    write_numbers(lagnet.check(log, **options, **reading), output)


@_fits
def nodes(
    log: Log, *, options: Any, output: TableFile = None, raw: Raw = False, reading: Any
) -> None:
    """Rank the nodes by the adoptions that they caused.

    started counts the items that a node was first to adopt, and caused the adoptions that it is
    expected to have passed on.
    """
    from lagnet.io.writers import write_table

    table = lagnet.fit(log, **options, **reading).nodes
    write_table(table.sort_values("caused", ascending=False, kind="stable"), output, raw=raw)


@_fits
def sources(
    log: Log, *, options: Any, output: TableFile = None, raw: Raw = False, reading: Any
) -> None:
    """Name who most likely passed on each adoption.

    The source is empty for first adopters, and where a cause outside the network is likeliest.
    root is the node at which the chain of sources begins, and depth counts the steps from it.
    """
    from lagnet.io.writers import write_table

    write_table(lagnet.likely_sources(log, **options, **reading), output, raw=raw)


@_fits
def predict(
    log: Log,
    started: Annotated[str, _STARTED],
    *,
    top: Annotated[int, Option(metavar="K", help="The most nodes to list for each item.")] = 10,
    options: Any,
    output: TableFile = None,
    raw: Raw = False,
    reading: Any,
) -> None:
    """List the likeliest next adopters of items that have begun.

    The options for reading LOG also hold for STARTED, where they apply.
    """
    from lagnet.io.writers import write_table
    from lagnet.support.checks import checked_count

    checked_count("--top", top)
    fitting = _fitting(log, options)
    adoptions, begun = fitting.open_both(log, started, reading)
    write_table(fitting.fit(adoptions, reading)._next_adopters(begun, top), output, raw=raw)


@_fits
def forecast(
    log: Log,
    started: Annotated[str | None, _STARTED] = None,
    *,
    now: Annotated[str | None, _NOW] = None,
    runs: Annotated[int, Option(metavar="R", help="The number of logs to simulate.")] = 100,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same logs.")] = 0,
    options: Any,
    output: TableFile = None,
    raw: Raw = False,
    reading: Any,
) -> None:
    """Simulate from the fit how far items spread, and when.

    Each run continues the items of STARTED. Without those, it is a new log like LOG.
    """
    from lagnet.api.forecasting import check_runs, present_of, simulated
    from lagnet.io.writers import write_table
    from lagnet.support.checks import refuse_options

    check_runs(runs, seed)
    if started is None:
        refuse_options("a simulation with no started items", now=now)
        table = lagnet.fit(log, **options, **reading).simulate(runs=runs, seed=seed)
    else:
        fitting = _fitting(log, options)
        adoptions, begun = fitting.open_both(log, started, reading)
        present = present_of(now, begun, reading)
        model = fitting.fit(adoptions, reading)._model
        table = simulated(model, begun, present, runs, seed)
    write_table(table, output, raw=raw)
