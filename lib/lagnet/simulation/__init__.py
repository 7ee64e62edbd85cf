"""From a network to a log: the spreading models, their protocols, and the synthetic networks."""
