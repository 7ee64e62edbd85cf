"""Messages, progress, compiling, threads and files. Nothing here knows of logs or networks."""
