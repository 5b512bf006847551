"""Private. Pictures of instances, and animations of plans."""

from mapf.viz.animation import animate
from mapf.viz.picture import draw

__all__ = ["animate", "draw"]
