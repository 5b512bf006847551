"""Instances and plans as files, with the readers of text that both use."""

from mapf.formats.instances.files import load, save
from mapf.formats.plans.files import load_plan, save_plan

__all__ = ["load", "load_plan", "save", "save_plan"]
