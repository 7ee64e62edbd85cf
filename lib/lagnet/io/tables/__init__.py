"""From bytes to a table of cells (start at `formats.py`), and its columns to roles and ids."""
