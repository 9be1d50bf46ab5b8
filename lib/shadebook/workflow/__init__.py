"""The workflow: its rules, and the jobs that they start."""

from pathlib import Path

RULES = Path(__file__).with_name("rules.smk")
