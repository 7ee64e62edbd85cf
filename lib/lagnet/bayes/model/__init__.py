"""The terms of the hazard, and the prior of an edge."""
