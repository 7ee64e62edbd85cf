"""`python -m lagnet.book`, which hands over to the `compendium` package of a clone."""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    lib = Path(__file__).resolve().parents[1]
    if not (lib / "compendium").is_dir() or not (lib.parent / "_toc.yml").is_file():
        print("The book is built in a clone of the project, with `make book`.", file=sys.stderr)
        sys.exit(2)
    runpy.run_module("compendium", run_name="__main__")
