#include "bounds/tile_order.h"

#include <algorithm>

#include "engine/portable.h"

namespace cyclepack {
namespace {

// Behind the sweep lie the vertices that are decided but have an undecided neighbour. They act like
// equal cliques, as many as the bound of Caro and Wei finds independent vertices. The exponent was
// fitted on maps of mean degree 7 and more, where the guess errs by about 40%.
double states_with(TileSet behind, std::span<const TileSet> neighbours) {
    float count = 0, cliques = 0;
    for_each_member(behind, [&](int v) {
        ++count, cliques += 1 / float(1 + count_bits(neighbours[v] & behind));
    });
    return behind ? portable::pow(1 + double(count / cliques), 1.76 * cliques) : 1;
}

// From the end, always back to the vertex that brings the fewest new ones behind the sweep, or
// that has been there long. One whose neighbours are all there may go too, as do the leaves of a
// hub.
SweepOrder ending_at(int last, std::span<const TileSet> neighbours) {
    constexpr int per_new = 10;
    SweepOrder order{{}, 1};
    std::vector<int> scores;
    for (TileSet set : neighbours) scores.push_back(per_new * count_bits(set));
    TileSet left = first_vertices(int(neighbours.size())), seen, enclosed;
    for (int v = last;;) {
        order.vertices.push_back(v), left = left & ~only(v);
        if (!left) break;
        for_each_member((neighbours[v] | only(v)) & ~seen, [&](int fresh) {
            for_each_member(neighbours[fresh], [&](int u) {
                if ((scores[u] -= per_new) <= 0) enclosed = enclosed | only(u);
            });
        });
        for_each_member(neighbours[v], [&](int u) { --scores[u]; });
        seen = seen | neighbours[v] | only(v);
        order.states += states_with(left & seen, neighbours);
        const TileSet near = left & (seen | enclosed), choices = near ? near : left;
        v = first_of(choices);
        for_each_member(choices, [&](int u) { v = scores[u] < scores[v] ? u : v; });
    }
    std::ranges::reverse(order.vertices);
    return order;
}

}  // namespace

SweepOrder sweep_order(std::span<const TileSet> neighbours, int tries) {
    const int size = int(neighbours.size());
    SweepOrder best = ending_at(size - 1, neighbours);
    for (int last = size - 2; last >= std::max(size - tries, 0); --last)
        if (SweepOrder order = ending_at(last, neighbours); order.states < best.states)
            best = order;
    return best;
}

}  // namespace cyclepack
