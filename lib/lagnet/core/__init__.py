"""What every part shares: the log, the network, a ranking of pairs, the time step and evidence."""
