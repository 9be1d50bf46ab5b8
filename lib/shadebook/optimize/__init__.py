"""One run for a user: `minimize`, their objective, and worker processes."""
