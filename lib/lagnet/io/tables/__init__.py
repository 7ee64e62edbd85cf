"""From bytes to a table of cells, and from its columns to roles and ids."""
