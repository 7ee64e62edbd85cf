"""Belief propagation: the evidence for each edge, and who passed on each adoption."""
