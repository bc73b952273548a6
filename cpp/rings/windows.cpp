#include "rings/windows.h"

#include "engine/random.h"
#include "rings/end_game.h"
#include "rings/pricing.h"

namespace cyclepack::rings {
namespace {

constexpr size_t rings_per_site = 12;

class Board {
public:
    Board(const Layout& layout, const Packing& plan)
        : layout_(layout), left(layout.room), ring_of(layout.site_count, -1) {
        for (size_t i = 0; i < plan.size(); ++i) add(plan[i]);
    }
    void add(Ring ring) {
        for (Vertex v : ring) {
            --left[v];
            if (!layout_.is_gateway(v)) ring_of[v] = int32_t(rings.size());
        }
        rings.emplace_back(ring.begin(), ring.end());
    }
    std::vector<Vertex> lift(int32_t ring) {
        for (Vertex v : rings[ring]) {
            ++left[v];
            if (!layout_.is_gateway(v)) ring_of[v] = -1;
        }
        return std::exchange(rings[ring], {});
    }

private:
    const Layout& layout_;

public:
    std::vector<int64_t> left;
    std::vector<int32_t> ring_of;
    std::vector<std::vector<Vertex>> rings;
};

// The sites and gateways of a window, whose rings are lifted off the board.
struct Window {
    std::vector<Vertex> vertices;
    Packing lifted;
};

Window grow(const Layout& layout, const Windows& windows, Vertex centre, Board& board,
            std::vector<uint8_t>& open, Random& random) {
    Window window;
    std::vector<Vertex> front{centre};
    auto take = [&](Vertex v) {
        if (layout.is_gateway(v)) return;
        open[v] = true, window.vertices.push_back(v);
        for (Vertex w : windows.guide[v])
            if (!layout.is_gateway(w) && !open[w] && layout.room[w]) front.push_back(w);
    };
    while (!front.empty() && int(window.vertices.size()) < windows.size) {
        std::swap(front[random.below(front.size())], front.back());
        const Vertex v = front.back();
        front.pop_back();
        if (open[v]) continue;
        if (const int32_t ring = board.ring_of[v]; ring < 0) take(v);
        else if (int(board.rings[ring].size()) <= windows.size) {
            const std::vector<Vertex> lifted = board.lift(ring);
            window.lifted.add(lifted), std::ranges::for_each(lifted, take);
        }
    }
    // Free sites cost the search little, and a better plan may need any of them.
    for (size_t i = 0; i < window.vertices.size(); ++i) {
        if (layout.is_gateway(window.vertices[i])) continue;
        for (Vertex w : layout.graph[window.vertices[i]])
            if (!open[w] && board.left[w] > 0 &&
                (layout.is_gateway(w) || int(window.vertices.size()) < 2 * windows.size))
                open[w] = true, window.vertices.push_back(w);
    }
    return window;
}

}  // namespace

Improved improve_windows(const Layout& layout, const Packing& plan, const Aim& priced,
                         const Prices& prices, const Aim& sought, const Aim& rank,
                         const Windows& windows, int64_t allowance, uint64_t seed,
                         const Budget& budget) {
    Random random(seed);
    Board board(layout, plan);
    RingSearch search(layout, priced, prices, budget);
    std::ranges::fill(search.open, false);
    std::vector<int32_t> places(layout.size());
    Improved improved;
    auto total = [&](const Aim& aim, const Packing& rings) {
        Amount sum = 0;
        for (size_t i = 0; i < rings.size(); ++i) sum += aim.gain(layout, rings[i]);
        return sum;
    };
    for (Vertex centre : windows.centres) {
        if (improved.work + search.work > allowance || budget.expired()) break;
        Window window = grow(layout, windows, centre, board, search.open, random);
        std::vector<Vertex> roots;
        Game game{{}, {}, {}, Vertex(window.vertices.size()), total(sought, window.lifted), 0};
        for (Vertex v : window.vertices) {
            places[v] = int32_t(game.capacities.size()), game.capacities.push_back(board.left[v]);
            if (layout.is_gateway(v) == layout.homed()) roots.push_back(v);
        }
        search.floor = no_floor;
        const size_t most = rings_per_site * window.vertices.size();
        const Packing listed = list_rings(layout, search, roots, most, windows.patience).rings;
        for (size_t j = 0; j < listed.size(); ++j, game.columns.end_item()) {
            game.gains.push_back(sought.gain(layout, listed[j]));
            for (Vertex v : listed[j])
                if (layout.is_row(v)) game.columns.vertices.push_back(places[v]);
        }
        game.tolerance = windows.tolerance;
        const Verdict verdict = play(game, true, windows.patience, random.next(), budget);
        Packing chosen;
        for (int32_t j : verdict.chosen) chosen.add(listed[j]);
        const bool better = chosen.size() && total(rank, chosen) > total(rank, window.lifted);
        const Packing& kept = better ? chosen : window.lifted;
        for (size_t i = 0; i < kept.size(); ++i) board.add(kept[i]);
        for (Vertex v : window.vertices) search.open[v] = false;
        improved.work += verdict.work + 5 * int64_t(listed.size()) + 500;
        ++improved.tried, improved.proven += verdict.proven, improved.bettered += better;
    }
    for (const auto& ring : board.rings)
        if (!ring.empty()) improved.plan.add(ring);
    improved.work += search.work;
    return improved;
}

}  // namespace cyclepack::rings
