"""Optimal costs when agents move at the same time, by plain shortest paths. For tiny instances."""

from itertools import product

import networkx as nx


def parallel_optimum(instance, objective):
    """The least makespan or sum of costs, or None.

    A state is the agents' places, and those that have stopped for good. For the sum of costs, a
    step costs one for each agent that has not.
    """
    goals = tuple(instance.goals.values())
    everyone = frozenset(range(len(goals)))
    start = (tuple(instance.starts.values()), frozenset())
    states = nx.DiGraph()
    states.add_node(start)
    queue = [start]
    for state in queue:
        places, stopped = state
        moving = everyone - stopped
        options = [((places, stopped | {a}), 0) for a in moving if places[a] == goals[a]]
        cost = 1 if objective == "makespan" else len(moving)
        options += [((after, stopped), cost) for after in _steps(instance.graph, places, moving)]
        for following, weight in options:
            if following not in states:
                queue.append(following)
            states.add_edge(state, following, weight=weight)
    end = (goals, everyone)
    return nx.dijkstra_path_length(states, start, end) if end in states else None


def _steps(graph, places, moving):
    choices = [
        [place, *(target for target in graph[place] if agent in moving and target not in places)]
        for agent, place in enumerate(places)
    ]
    return (after for after in product(*choices) if len(set(after)) == len(after))
