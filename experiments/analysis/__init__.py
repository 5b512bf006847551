"""From `results.csv` to tables and figures. Nothing here runs a solver."""
