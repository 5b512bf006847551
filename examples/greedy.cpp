// An outside solver, as an example: A* over whole configurations, with the heuristic doubled.
// It reads a .dat file, and prints its plan as CSV. It is quick with few agents, and not optimal.
//
//   c++ -O2 -o greedy examples/greedy.cpp
//   python -m experiments.optimality --agents 2,4,6 --solvers 'dibox,sat,./greedy {instance.dat}'
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <map>
#include <queue>
#include <string>
#include <tuple>
#include <vector>

using Places = std::vector<int>;  // The vertex of each agent.

int main(int argc, char** argv) {
    if (argc != 2) return std::fputs("Usage: greedy INSTANCE.dat\n", stderr), 2;
    std::ifstream file(argv[1]);
    std::multimap<int, int> edges;
    Places start, goal;
    int vertices = 0, a, b, c;
    for (std::string line; std::getline(file, line);) {
        std::sscanf(line.c_str(), "NUMBER OF VERTICES:%d", &vertices);
        int numbers = std::sscanf(line.c_str(), "(%d,%d,%d)", &a, &b, &c);
        if (numbers == 2) edges.emplace(a, b);                   // (source,target)
        if (numbers == 3) start.push_back(b), goal.push_back(c);  // (agent,start,goal)
    }

    int agents = start.size();
    std::vector<Places> distance(agents, Places(vertices + 1, vertices));
    for (int agent = 0; agent < agents; ++agent) {
        Places& d = distance[agent];
        d[goal[agent]] = 0;
        for (int round = 0; round < vertices; ++round)
            for (auto [source, target] : edges) d[source] = std::min(d[source], d[target] + 1);
    }

    std::map<Places, Places> parent{{start, start}};
    std::priority_queue<std::tuple<int, int, Places>> open;  // Highest first, so costs are negated.
    open.emplace(0, 0, start);
    while (!open.empty() && !parent.count(goal)) {
        auto [priority, moves, places] = open.top();
        open.pop();
        for (int agent = 0; agent < agents; ++agent)
            for (auto [edge, end] = edges.equal_range(places[agent]); edge != end; ++edge) {
                if (std::count(places.begin(), places.end(), edge->second)) continue;
                Places next = places;
                next[agent] = edge->second;
                if (!parent.emplace(next, places).second) continue;
                int left = 0;
                for (int other = 0; other < agents; ++other) left += distance[other][next[other]];
                open.emplace(-(moves + 1 + 2 * left), moves + 1, next);
            }
    }
    if (!parent.count(goal)) return std::fputs("There is no plan.\n", stderr), 1;

    std::vector<Places> path{goal};
    while (path.back() != start) path.push_back(parent[path.back()]);
    std::puts("agent,source,target");
    for (int step = path.size() - 1; step > 0; --step)
        for (int agent = 0; agent < agents; ++agent)
            if (path[step][agent] != path[step - 1][agent])
                std::printf("%d,%d,%d\n", agent, path[step][agent], path[step - 1][agent]);
}
