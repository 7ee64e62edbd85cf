"""`python -m compendium`: what `make book`, `notebook`, `verify` and `reproduce` run."""

import argparse
import ast
import sys
from pathlib import Path

from compendium.clone import ROOT
from lagnet.support.messages import LagnetError, showing_progress


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m compendium", description="Build the book.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("build", help="execute the notebooks that changed, and build the HTML")
    run = commands.add_parser("run", help="execute one notebook with other parameters")
    run.add_argument("notebook", help="its name, such as empirical")
    run.add_argument("parameters", nargs="*", metavar="NAME=VALUE")
    run.add_argument("-o", "--output", type=Path, help="default: runs/NOTEBOOK.ipynb")
    verify = commands.add_parser("verify", help="recompute a random sample of the record")
    verify.add_argument("--minutes", type=float, default=4, help="default: 4")
    verify.add_argument("--seed", type=int, help="default: a new one, which is printed")
    reproduce = commands.add_parser("reproduce", help="recompute the stale rows of the records")
    reproduce.add_argument("--all", action="store_true", help="and those that are not stale")
    reproduce.add_argument("--dry-run", action="store_true", help="only say which are, and why")
    reproduce.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster for the grids")
    return parser


def _parameter(typed: str) -> tuple[str, object]:
    name, equals, text = typed.partition("=")
    if not equals:
        raise LagnetError(f"Write a parameter as NAME=VALUE, as in seed=1, not {typed!r}.")
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return name, text
    return name, list(value) if isinstance(value, tuple) else value


def _run(name: str, parameters: list[str], output: Path | None) -> Path:
    from compendium.building.execution import execute

    notebooks = {path.stem: path for path in sorted((ROOT / "notebooks").glob("*.py"))}
    if (source := notebooks.get(Path(name).stem)) is None:
        raise LagnetError(f"There is no notebook {name!r}: choose from {', '.join(notebooks)}.")
    output = output or ROOT / "runs" / f"{source.stem}.ipynb"
    if output.suffix != ".ipynb":
        raise LagnetError(f"The output is a notebook, so its name must end in .ipynb: {output}.")
    execute(source, output, dict(map(_parameter, parameters)))
    return output


def _act(arguments: argparse.Namespace) -> str:
    if arguments.command == "run":
        return f"Wrote {_run(arguments.notebook, arguments.parameters, arguments.output)}"
    if arguments.command == "verify":
        from compendium.building.verifying import verify

        return verify(arguments.minutes, arguments.seed)
    if arguments.command == "reproduce":
        from compendium.building.reproducing import reproduce

        return reproduce(arguments.all, arguments.dry_run, arguments.scheduler)
    from compendium.building.chapters import render

    return f"The book is built. Open {render(ROOT).as_uri()}"


def main(argv: list[str] | None = None) -> int:
    try:
        with showing_progress():
            print(_act(_parser().parse_args(argv)))
    except ModuleNotFoundError as error:
        print(f"The book needs {error.name}: run `make setup`.", file=sys.stderr)
        return 2
    except LagnetError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
