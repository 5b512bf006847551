"""Private. First plans on any digraph, shorter plans, and the `auto` solver."""
