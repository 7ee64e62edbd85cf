"""From a column of cells to times: numbers, dates and durations."""
