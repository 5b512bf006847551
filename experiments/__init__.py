"""Experiments, run as `python -m experiments.NAME`. Only their flags and files are public."""
