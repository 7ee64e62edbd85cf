"""Whole logs, simulated from a fit."""
