"""The algorithms that the papers measure themselves against."""
