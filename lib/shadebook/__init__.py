"""Replications of four differential-evolution papers, on compiled CEC benchmarks."""
