"""Positions for a graph that has none, by stress minimisation (Kamada and Kawai, 1989).

networkx has this layout, but always over every pair of vertices, which is too many on a large
map. Here a vertex keeps its distance only to its neighbours and to a sample of pivots.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

ALL_PAIRS_UP_TO = 1000
PIVOTS = 40
RESTARTS = 16
RESTART_UP_TO = 120
ELBOW_ROOM = 0.9


class Springs(NamedTuple):
    """Pairs of vertices, how far apart each should be, and how much that matters."""

    first: Ints
    second: Ints
    length: Floats
    weight: Floats


def spread(vertices: int, edges: Ints) -> Floats:
    """Place vertices so that distances on paper follow distances in the graph. Deterministic.

    >>> points = spread(3, np.array([[0, 1], [1, 2]]))
    >>> round(float(np.linalg.norm(points[0] - points[2])), 1)
    2.0
    """
    if vertices < 2:
        return np.zeros((vertices, 2))
    rng = np.random.default_rng(0)
    links = np.unique(np.sort(edges, axis=1), axis=0)
    pivots = rng.permutation(vertices)[: vertices if vertices <= ALL_PAIRS_UP_TO else PIVOTS]
    distances = _distances(vertices, links, pivots)
    springs = _springs(links, pivots, distances)
    # The noise parts vertices that are alike in all their distances.
    points = _relax(_project(distances) + rng.normal(0, 0.1, (vertices, 2)), springs)
    if max(len(links), vertices) <= RESTART_UP_TO:
        others = [_relax(rng.normal(0, 2, (vertices, 2)), springs) for _ in range(RESTARTS)]
        points = min(points, *others, key=lambda p: (clutter(p, links), _stress(p, springs, 0)[0]))
    return _lay_flat(points)


def clutter(points: Floats, links: Ints) -> int:
    """Count crossings, and thrice each edge that grazes a vertex and so seems to end there."""
    z = points[:, 0] + 1j * points[:, 1]
    tail, along = z[links[:, :1]], z[links[:, 1:]] - z[links[:, :1]]
    seen = (z - tail) / along  # Each vertex, in the frame where the edge runs from 0 to 1.
    foreign = (np.arange(len(z)) != links[:, :, None]).all(axis=1)
    side = np.sign(seen.imag) * foreign
    straddles = side[:, links[:, 0]] * side[:, links[:, 1]] < 0
    grazes = foreign & (abs((seen - seen.real.clip(0, 1)) * along) < 0.25)
    return int((straddles & straddles.T).sum() // 2 + 3 * grazes.sum())


def _distances(vertices: int, links: Ints, pivots: Ints) -> Floats:
    ends = links.astype(np.int32)
    matrix = csr_array((np.ones(len(links)), (ends[:, 0], ends[:, 1])), shape=(vertices, vertices))
    distances: Floats = dijkstra(matrix, directed=False, indices=pivots, unweighted=True)
    apart = np.isinf(distances)
    distances[apart] = distances[~apart].max() + 1
    return distances


def _springs(links: Ints, pivots: Ints, distances: Floats) -> Springs:
    vertices = np.arange(distances.shape[1])
    row, vertex = np.nonzero((vertices > pivots[:, None]) | ~np.isin(vertices, pivots))
    length = distances[row, vertex]
    ones = np.ones(len(links))
    return Springs(
        np.concatenate([links[:, 0], pivots[row]]),
        np.concatenate([links[:, 1], vertex]),
        np.concatenate([ones, length]),
        np.concatenate([ones, length**-2]),
    )


def _project(distances: Floats) -> Floats:
    """A first guess with the right overall shape: pivot MDS (Brandes and Pich, 2006)."""
    squares = distances.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, strength, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = axes[:, :2] * np.sqrt(strength[:2])
    return points * float(distances.max() / (np.ptp(points, axis=0).max() or 1))


def _stress(points: Floats, springs: Springs, shyness: float) -> tuple[float, Floats]:
    """The energy in the springs, and its gradient. `shyness` is the price of standing close."""
    z = np.ascontiguousarray(points).reshape(-1).view(np.complex128)
    between = z[springs.first] - z[springs.second]
    distance = np.maximum(abs(between), 1e-9)
    stretch = distance - springs.length
    squeeze = np.minimum(distance - ELBOW_ROOM, 0)
    energy = springs.weight * stretch**2 + shyness * squeeze**2
    pull = between * (2 * (springs.weight * stretch + shyness * squeeze) / distance)
    gradient = [
        np.bincount(springs.first, part, len(z)) - np.bincount(springs.second, part, len(z))
        for part in (pull.real, pull.imag)
    ]
    return float(energy.sum()), np.column_stack(gradient).ravel()


def _relax(points: Floats, springs: Springs) -> Floats:
    for shyness in (0.0, 5.0):  # At first vertices may pass through one another, to untangle.
        points = minimize(
            _stress,
            points.ravel(),
            (springs, shyness),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": 60, "ftol": 1e-4},
        ).x
    return points.reshape(-1, 2)


def _lay_flat(points: Floats) -> Floats:
    """Turn the long axis horizontal, as pages and screens are."""
    centred = points - points.mean(axis=0)
    turned: Floats = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
    return turned
