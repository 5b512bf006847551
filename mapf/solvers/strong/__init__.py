"""Private. The solver `strong`, for every strongly connected digraph.

encodings/solvability.md gives the method, and proves it complete. Start at `solver`.
"""
