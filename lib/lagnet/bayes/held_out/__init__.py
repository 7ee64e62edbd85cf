"""How well a fit predicts items that it never saw."""
