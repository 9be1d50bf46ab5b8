"""The jobs that the Snakefile declares."""
