"""Where the clone keeps what the book reads. This package is never installed apart from it."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "data" / "results"
