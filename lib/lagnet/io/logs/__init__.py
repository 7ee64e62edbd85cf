"""From a table to an adoption log. Start at `reader.py`."""
