"""Run experiments, cache what they give, and read a record of them.

Start at `tasks.py`. A study's settings, the benchmark's cases and the book's trials are all tasks.
"""
