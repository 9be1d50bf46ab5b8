"""Cells, their files, and whether today's code may use them. docs/store.md is the manual."""
