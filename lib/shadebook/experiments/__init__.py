"""What to run, running it, and the store that keeps the runs."""
