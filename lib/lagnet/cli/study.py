"""`lagnet study`: methods compared over repeated simulations."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from lagnet.cli.commands import TableFile, option
from lagnet.support.files import resolved
from lagnet.support.messages import LagnetError

_LIST_TYPES = {"protocol": str, "model": str, "beta_ratio": float, "beta": float, "f": float}


def study(
    networks: Annotated[
        list[str] | None,
        Argument(help="Files, catalogue names, ba, sw, or all for the catalogue's 40 networks."),
    ] = None,
    method: Annotated[
        str | None, option("A,B", "Default: the 24 metrics. all adds bayes, not order.")
    ] = None,
    protocol: Annotated[
        str | None, option("A,B", "single-source (default), stated or as-listed.")
    ] = None,
    model: Annotated[str | None, option("A,B", "sir (default), si or ltm.")] = None,
    beta_ratio: Annotated[
        str | None, option("R,S", "Multiples of the epidemic threshold. Default: 4.")
    ] = None,
    beta: Annotated[str | None, option("B,C", "Chances of infection in one step.")] = None,
    mu: Annotated[float | None, Option(help="SIR's chance of recovery. Default: 1.")] = None,
    theta: Annotated[float | None, Option(help="LTM's threshold. Default: 0.1.")] = None,
    f: Annotated[str | None, option("F,G", "Chances of being a source. Default: 0.5.")] = None,
    realizations: Annotated[int | None, Option(help="Logs for each setting. Default: 50.")] = None,
    seed: Annotated[int | None, Option(help="Default: 0.")] = None,
    no_auc: Annotated[bool, Option("--no-auc", help="Skip AUC, which is faster.")] = False,
    output: TableFile = None,
    recorded: Annotated[
        Path | None, option("FOLDER", "Read the settings that this record holds.")
    ] = None,
    export: Annotated[
        Path | None, option("FOLDER", "Write every log and its network here too.")
    ] = None,
    workers: Annotated[int | None, Option(help="Threads to use. Default: all cores.")] = None,
    scheduler: Annotated[
        str | None, option("ADDRESS", "A Dask cluster's address or scheduler file.")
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
