"""Statistics, tables and plots, from data frames of runs. Imports no optimiser."""
