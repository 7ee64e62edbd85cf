"""The log as the model takes it, and what else the user knows."""
