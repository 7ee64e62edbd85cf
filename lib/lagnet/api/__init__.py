"""The functions that `lagnet` exports: they check arguments, and use pandas and networkx."""
