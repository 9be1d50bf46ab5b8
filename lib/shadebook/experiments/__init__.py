"""What to run: projects, studies, `run` and `load_runs`."""
