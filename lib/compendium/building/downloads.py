"""What a reader can take from the built book: the wheel, the source, and a chapter that runs."""

import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from compendium.clone import ROOT
from lagnet.support.files import replacing

VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]

#: The first cell of every executed notebook. The book's pages leave it out.
FIRST_CELL = f"""\
**To run this notebook** you need Python 3.11 or later, and lagnet's source, which has the book's
helpers and its recorded results. The wheel alone is not enough. Download `lagnet-{VERSION}.tar.gz`
from the book's page "Install", and run this beside it, in a new virtual environment:

```bash
python -m tarfile -e lagnet-{VERSION}.tar.gz
python -m pip install -r lagnet-{VERSION}/requirements.txt -e lagnet-{VERSION}
```

Keep the unpacked folder. Then start `jupyter lab` in that environment, and open this notebook from
any folder. It needs no other data."""

#: The source download lists its own files here, since it has no git to do so.
_MANIFEST = "SOURCES.txt"
#: The kinds of file that a build reads.
_NEEDED = (
    *("README.md", "LICENSE", "Makefile", "pyproject.toml", "requirements.txt", "_*.yml"),
    *("notebooks/*.py", "lib/**/*.py", "lib/**/*.pyi", "lib/lagnet/py.typed"),
    *("lib/lagnet/*/*.csv", "lib/lagnet/*/*.json", "lib/lagnet/*/templates/*"),
    *("book/*.*", "book/manual/*.*", "book/_static/*.*"),
    *("data/paper/*.*", "data/results/**/*.csv", "data/results/**/*.json"),
)
_ALSO_OURS = (
    *("CITATION.cff", "conftest.py", ".gitignore", ".binder/*", ".ci/*", ".github/**/*.yml"),
    *("benchmarks/*.py", "tests/**/*.*", "data/example/*.*", "CHANGELOG.md"),
)


def write_downloads(root: Path, folder: Path) -> None:
    """Build the wheel and the source from a copy that holds only the project's files."""
    from hatchling.builders.sdist import SdistBuilder
    from hatchling.builders.wheel import WheelBuilder

    names = source_files(root)
    if left_out := sorted(_matching(root, _NEEDED) - set(names)):
        print(
            f"Left out of the downloads: {', '.join(left_out)}. "
            f"To include a file, add it to git, or to {_MANIFEST} where there is no git.",
            file=sys.stderr,
        )
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as copy, TemporaryDirectory() as built:
        for name in names:
            Path(copy, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, Path(copy, name))
        Path(copy, _MANIFEST).write_text("".join(f"{name}\n" for name in names), "utf-8")
        for builder in (WheelBuilder(copy), SdistBuilder(copy)):
            (archive,) = builder.build(directory=built, versions=["standard"])
            with replacing(folder / Path(archive).name) as scratch:
                shutil.copyfile(archive, scratch)


def source_files(root: Path) -> list[str]:
    """The project's own files, and none that a user has downloaded or written among them."""
    files = (root / name for name in _listed(root) or _matching(root, _NEEDED + _ALSO_OURS))
    return sorted(p.relative_to(root).as_posix() for p in files if p.is_file())


def _listed(root: Path) -> list[str]:
    """Empty in a copy with neither git nor a manifest, such as a repository's ZIP file."""
    if (root / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=root)
            if tracked:
                return list(set(tracked.decode().split("\0")) - {_MANIFEST})
    manifest = root / _MANIFEST
    return manifest.read_text("utf-8").splitlines() if manifest.is_file() else []


def _matching(root: Path, patterns: tuple[str, ...]) -> set[str]:
    found = (path.relative_to(root) for pattern in patterns for path in root.glob(pattern))
    return {
        path.as_posix()
        for path in found
        if not any(part.startswith((".", "__pycache__")) for part in path.parts[1:])
    }
