"""Messages, argument checks, compiling, threads and files. Nothing here uses logs or networks.

Start at `messages.py` for errors and notices, and at `compiling.py` for the compiled loops.
"""
