"""Section 10.1: diBOX against the proven optimum (Figures 7 and 8)."""
