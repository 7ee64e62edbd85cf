"""A reader's computer: the book's source download, installed as a chapter's first cell says."""

import os
import re
import shlex
import shutil
import site
import subprocess
import sysconfig
import venv
from pathlib import Path

from compendium.building.downloads import FIRST_CELL, VERSION, write_downloads
from compendium.clone import ROOT


class Newcomer:
    """The environment is new, and cannot see the clone.

    To need no connection it borrows this one's libraries, which are those of requirements.txt.
    """

    def __init__(self, home):
        self.downloads, self.source = home / "downloads", home / "downloads" / f"lagnet-{VERSION}"
        self.elsewhere = home / "elsewhere"
        self.elsewhere.mkdir()
        venv.create(home / "venv", symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", {"base": home / "venv", "platbase": home / "venv"})
        # Python follows no .pth file in a borrowed folder, so the clone's own install stays hidden.
        Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
        self._python = shutil.which("python", path=paths["scripts"])
        self._variables = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        self._variables["PATH"] = paths["scripts"] + os.pathsep + os.environ["PATH"]
        write_downloads(ROOT, self.downloads)
        for _, *arguments in map(shlex.split, commands_in(FIRST_CELL)):
            if "pip" in arguments:
                arguments += ["--no-index", "--no-build-isolation"]
            run = self.python(*arguments, cwd=self.downloads)
            assert run.returncode == 0, run.stderr
        self._borrow_finished_work()

    def python(self, *arguments, cwd=None):
        return subprocess.run(
            [self._python, *map(str, arguments)],
            cwd=cwd or self.elsewhere,
            env=self._variables,
            capture_output=True,
            text=True,
        )

    def build(self, *flags):
        """`jupyter-book build`, whose script is not among the borrowed libraries."""
        script = "from jupyter_book.cli.main import main; main()"
        return self.python("-c", script, "build", self.source, *flags)

    def _borrow_finished_work(self):
        """The clone's machine code, and any chapters that it has executed. Both only save time."""
        for module in self.source.glob("lib/lagnet/**/*.py"):
            original = ROOT / module.relative_to(self.source)
            shutil.copystat(original, module)  # older numba checks the date
            if os.name != "nt" and not (cache := module.with_name("__pycache__")).exists():
                original.with_name("__pycache__").mkdir(exist_ok=True)
                cache.symlink_to(original.with_name("__pycache__"))
        (chapters := self.source / "book" / "chapters").mkdir()
        for chapter in ROOT.glob("book/chapters/*.ipynb"):
            shutil.copy(chapter, chapters)


def commands_in(markdown):
    return "".join(re.findall(r"```bash\n(.*?)```", markdown, re.S)).splitlines()
