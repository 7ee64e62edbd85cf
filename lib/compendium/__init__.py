"""What builds the book and dresses its notebooks. It is not in the wheel."""
