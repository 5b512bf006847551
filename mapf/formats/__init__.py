"""Instances and plans as files. `detect` tells the formats apart, and each has its own module."""

from mapf.formats.instances import load, save
from mapf.formats.plans import load_plan, save_plan

__all__ = ["load", "load_plan", "save", "save_plan"]
