"""Private. Classification, ear decompositions, corridors and generators."""
