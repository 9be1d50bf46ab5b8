"""One table for each competition."""
