"""What keeps a small command quick. benchmarks/start_up.py times it."""

import subprocess
import sys
from pathlib import Path

LOG = str(Path(__file__).parents[2] / "data/example/adoptions.csv")
SCRIPT = """
import gc, sys, time
from lagnet import cli

cli._START_UP_SECONDS = 0.01
assert cli.main() == 0
for _ in range(6000):
    if not gc.isenabled():
        time.sleep(0.01)
assert gc.isenabled()
print(*sys.modules)
"""
UNUSED = {
    "lagnet.bayes.fitting",
    "networkx",
    "scipy.sparse",
    "scipy.special",
    "lagnet.catalogue.loading",
    "joblib",
    "pooch",
    "requests",
    "rich",
}


def test_a_metric_imports_no_slow_library_that_it_does_not_use(tmp_path):
    line = "reconstruct", LOG, "--method", "TCOS1", "-o", tmp_path / "edges.csv"
    for _ in ("compile", "load"):
        imported = subprocess.check_output([sys.executable, "-c", SCRIPT, *line], text=True).split()
    assert "numba" in imported and not UNUSED & set(imported)
