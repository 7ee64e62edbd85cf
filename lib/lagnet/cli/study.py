"""`lagnet study`: methods compared over repeated simulations."""

from pathlib import Path
from typing import Annotated, Any

import typer

from lagnet.cli.commands import TableFile
from lagnet.support.files import resolved
from lagnet.support.messages import LagnetError

_LIST_TYPES = {"protocol": str, "model": str, "beta_ratio": float, "beta": float, "f": float}


def _option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, show_default=False)


def study(
    networks: Annotated[
        list[str] | None,
        typer.Argument(
            help="Files, catalogue names, ba, sw, or all for the catalogue's 40 networks.",
            show_default=False,
        ),
    ] = None,
    method: Annotated[
        str | None, _option("Default: the 24 metrics. all adds bayes, not order.", "A,B")
    ] = None,
    protocol: Annotated[
        str | None, _option("single-source (default), stated or as-listed.", "A,B")
    ] = None,
    model: Annotated[str | None, _option("sir (default), si or ltm.", "A,B")] = None,
    beta_ratio: Annotated[
        str | None, _option("Multiples of the epidemic threshold. Default: 4.", "R,S")
    ] = None,
    beta: Annotated[str | None, _option("Chances of infection in one step.", "B,C")] = None,
    mu: Annotated[float | None, _option("SIR's chance of recovery. Default: 1.")] = None,
    theta: Annotated[float | None, _option("LTM's threshold. Default: 0.1.")] = None,
    f: Annotated[str | None, _option("Chances of being a source. Default: 0.5.", "F,G")] = None,
    realizations: Annotated[int | None, _option("Logs for each setting. Default: 50.")] = None,
    seed: Annotated[int | None, _option("Default: 0.")] = None,
    no_auc: Annotated[bool, typer.Option("--no-auc", help="Skip AUC, which is faster.")] = False,
    output: TableFile = None,
    recorded: Annotated[
        Path | None, _option("Read the settings that this record holds.", "FOLDER")
    ] = None,
    export: Annotated[
        Path | None, _option("Write every log and its network here too.", "FOLDER")
    ] = None,
    workers: Annotated[int | None, _option("Threads to use. Default: all cores.")] = None,
    scheduler: Annotated[
        str | None, _option("A Dask cluster's address or scheduler file.", "ADDRESS")
    ] = None,
) -> None:
    """Compare methods over many simulated logs. An interrupted study resumes."""
    given = {name: value for name, value in locals().items() if value is not None}
    if not networks:
        raise LagnetError("Name at least one network, as in `lagnet study karate`.")
    _run_study(given)


def _run_study(given: dict[str, Any]) -> None:
    from lagnet.api.outputs import check_destination
    from lagnet.api.study import study
    from lagnet.catalogue import NETWORKS
    from lagnet.io.writers import TABLE_KINDS, write_table
    from lagnet.studies.results import RECORD_NAMES

    output = given.pop("output", None)
    inputs = list(given["networks"])
    if "recorded" in given:
        files = resolved(given["recorded"]).glob("*.*")
        inputs += [file for file in files if file.stem in RECORD_NAMES]
    if "all" in map(str.lower, given["networks"]):
        inputs += NETWORKS
    check_destination(output, TABLE_KINDS, *inputs)
    for name in given.keys() & _LIST_TYPES:
        try:
            given[name] = [_LIST_TYPES[name](part.strip()) for part in given[name].split(",")]
        except ValueError as error:
            flag = "--" + name.replace("_", "-")
            raise LagnetError(
                f"{flag} takes numbers with commas between them, not {given[name]!r}."
            ) from error
    auc = not given.pop("no_auc")
    write_table(study(auc=auc, **given), output)
