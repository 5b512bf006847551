"""Plans as files. `detect` tells the formats apart, and each has its own module."""
