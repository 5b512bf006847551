"""Private. Whether a plan exists, in linear time. encodings/solvability.md has the argument.

All of it assumes the pebble rule: one agent moves at a time, onto an empty vertex.
"""
