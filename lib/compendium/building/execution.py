"""Convert notebooks with jupytext and run them with papermill, only where something changed."""

import hashlib
import sys
from collections.abc import Mapping
from importlib.metadata import distributions
from pathlib import Path

import jupytext
import nbformat
import papermill
from jupyter_client.manager import AsyncKernelManager
from nbformat.v4 import new_markdown_cell

from compendium.page.parameters import assigned_names, check_names
from lagnet.support.files import replacing
from lagnet.support.messages import LagnetError

_INPUTS = ("lib/**/*.py", "lib/**/*.csv", "lib/**/*.json", "data/**/*.csv", "data/**/*.json")
#: Importing, compiling and drawing make so many objects that looking for cycles is a real cost.
_RARER_GC = "__import__('gc').set_threshold(50_000)"


class _QuietKernelManager(AsyncKernelManager):
    """Without encryption, each kernel warns about its transport."""

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        if self.has_trait("transport_encryption"):
            self.transport_encryption = "auto"


def execute(
    source: Path, output: Path, parameters: Mapping[str, object], stamp: str = "", preface: str = ""
) -> None:
    """A run that fails leaves `output` as it was. `preface` is a first cell that no page shows."""
    notebook = jupytext.read(source)
    check_names(parameters, parameter_names(notebook))
    output.parent.mkdir(parents=True, exist_ok=True)
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            parameters=dict(parameters),
            progress_bar=False,
            stdout_file=sys.stderr,
            kernel_manager_class=_QuietKernelManager,
            # Shutting down interrupts the kernel, which may log that as an error.
            extra_arguments=["--log-level=CRITICAL", f"--IPKernelApp.exec_lines={_RARER_GC}"],
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == LagnetError.__name__:
            raise LagnetError(f"{source.name}: {error.evalue}") from error
        raise
    # A downloaded notebook should hold no path of the computer that built it.
    executed.metadata.papermill = {"parameters": dict(parameters)}
    executed.metadata.pop("jupytext", None)
    executed.metadata["lagnet"] = {"inputs": stamp}
    if preface:
        executed.cells.insert(0, new_markdown_cell(preface, metadata={"tags": ["remove-cell"]}))
    with replacing(output) as scratch:
        nbformat.write(executed, scratch)


def parameter_names(notebook: nbformat.NotebookNode) -> list[str]:
    cells = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    return [name for cell in cells for name in assigned_names(cell.source)]


def shared_inputs(root: Path) -> bytes:
    """A digest of what every notebook depends on: the package, the data and the environment."""
    installed = sorted({f"{d.name}=={d.version}" for d in distributions()})
    digest = hashlib.sha256(repr(installed).encode())
    for path in sorted(path for pattern in _INPUTS for path in root.glob(pattern)):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.digest()


def stamp_of(source: Path, shared: bytes) -> str:
    return hashlib.sha256(shared + source.read_bytes()).hexdigest()


def is_current(output: Path, stamp: str) -> bool:
    try:
        return nbformat.read(output, 4).metadata.get("lagnet") == {"inputs": stamp}
    except (OSError, ValueError):
        return False
