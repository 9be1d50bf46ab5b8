"""Compiled steps over whole populations, from which the algorithms are assembled."""
