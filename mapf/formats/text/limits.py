"""The largest input that is read. The largest MovingAI MAPF maps have about a million cells."""

FILE_BYTES = 512 * 2**20
GRID_CELLS = 25_000_000
VERTICES = 5_000_000
EDGES = 20_000_000
NESTING = 64
LAYERS = 100_000
