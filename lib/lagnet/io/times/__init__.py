"""From a column of cells to times: numbers, dates and durations. Start at `column.py`."""
