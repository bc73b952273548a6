#include "rings/windows.h"

#include <cmath>
#include <utility>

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

Window grow(const Layout& layout, const Windows& windows, Vertex centre, int size, Board& board,
            std::vector<uint8_t>& open, Random& random) {
    Window window;
    std::vector<Vertex> front{centre};
    auto take = [&](Vertex v) {
        if (layout.is_gateway(v)) return;
        open[v] = true, window.vertices.push_back(v);
        for (Vertex w : windows.guide[v])
            if (!layout.is_gateway(w) && !open[w] && layout.room[w]) front.push_back(w);
    };
    while (!front.empty() && int(window.vertices.size()) < size) {
        std::swap(front[random.below(front.size())], front.back());
        const Vertex v = front.back();
        front.pop_back();
        if (open[v]) continue;
        if (const int32_t ring = board.ring_of[v]; ring < 0) take(v);
        else if (int(board.rings[ring].size()) <= size) {
            const std::vector<Vertex> lifted = board.lift(ring);
            window.lifted.add(lifted), std::ranges::for_each(lifted, take);
        }
    }
    // Free sites cost the search little, and a better plan may need any of them.
    for (size_t i = 0; i < window.vertices.size(); ++i) {
        if (layout.is_gateway(window.vertices[i])) continue;
        for (Vertex w : layout.graph[window.vertices[i]])
            if (!open[w] && board.left[w] > 0 &&
                (layout.is_gateway(w) || int(window.vertices.size()) < 2 * size))
                open[w] = true, window.vertices.push_back(w);
    }
    return window;
}

// The most promising of a few sites.
Vertex pick_centre(const std::vector<Vertex>& sites, const Windows& windows, Random& random) {
    auto merit = [&](Vertex v) {
        const float tried = 1 + windows.failures[v];
        return windows.promise[v] / (tried * tried);
    };
    Vertex best = sites[random.below(sites.size())];
    for (int i = 0; i < 8; ++i)
        if (const Vertex v = sites[random.below(sites.size())]; merit(v) > merit(best)) best = v;
    return best;
}

Amount total(const Layout& layout, const Aim& aim, const Packing& rings) {
    Amount sum = 0;
    for (size_t i = 0; i < rings.size(); ++i) sum += aim.gain(layout, rings[i]);
    return sum;
}

bool is_among(Ring ring, const Packing& rings) {
    for (size_t i = 0; i < rings.size(); ++i)
        if (std::ranges::is_permutation(ring, rings[i])) return true;
    return false;
}

}  // namespace

int64_t improve_windows(const Layout& layout, Packing& plan, const Aim& priced,
                        const Prices& prices, const Aim& sought, const Aim& rank, Windows& windows,
                        int64_t allowance, uint64_t seed, const Budget& budget) {
    Random random(seed);
    Board board(layout, plan);
    RingSearch search(layout, priced, prices, budget);
    std::ranges::fill(search.open, false);
    std::vector<int32_t> places(layout.size());
    std::vector<Vertex> sites;
    for (Vertex v = 0; v < layout.site_count; ++v)
        if (layout.room[v]) sites.push_back(v);
    while (!sites.empty() && search.work < allowance && !budget.expired()) {
        const Vertex centre = pick_centre(sites, windows, random);
        const double wanted = windows.least_size * std::sqrt(1.0 + windows.failures[centre] / 2);
        const int size =
            int(std::min<double>(wanted, windows.most_size) * (0.7 + 0.6 * random.unit()));
        const int64_t patience = windows.patience * size * size;
        const Window window = grow(layout, windows, centre, size, board, search.open, random);
        const auto count = Vertex(window.vertices.size());
        Game game{{}, {}, {}, count, total(layout, sought, window.lifted), windows.tolerance};
        std::vector<Vertex> roots;
        for (Vertex v : window.vertices) {
            places[v] = int32_t(game.capacities.size()), game.capacities.push_back(board.left[v]);
            if (layout.is_gateway(v) == layout.homed()) roots.push_back(v);
        }
        search.floor = no_floor;
        const Packing listed =
            list_rings(layout, search, roots, rings_per_site * count, patience).rings;
        for (size_t j = 0; j < listed.size(); ++j, game.columns.end_item()) {
            game.gains.push_back(sought.gain(layout, listed[j]));
            for (Vertex v : listed[j])
                if (layout.is_row(v)) game.columns.vertices.push_back(places[v]);
        }
        const Verdict verdict = play(game, true, patience, random.next(), budget);
        search.work += verdict.work + 20 * int64_t(listed.size()) + 2000;
        Packing chosen;
        for (int32_t j : verdict.chosen) chosen.add(listed[j]);
        const bool better =
            chosen.size() && total(layout, rank, chosen) > total(layout, rank, window.lifted);

        // A failure says most of the sites that were taken first.
        for (Vertex i = 0; i < count; ++i) {
            const Vertex v = window.vertices[i];
            search.open[v] = false;
            if (!layout.is_gateway(v)) windows.failures[v] += 1 - float(i) / float(count);
        }
        const Packing& kept = better ? chosen : window.lifted;
        for (size_t i = 0; i < kept.size(); ++i) {
            board.add(kept[i]);
            if (better && !is_among(kept[i], window.lifted))
                for (Vertex v : kept[i])
                    if (!layout.is_gateway(v)) windows.failures[v] = 0;
        }
    }
    plan = {};
    for (const auto& ring : board.rings)
        if (!ring.empty()) plan.add(ring);
    return search.work;
}

}  // namespace cyclepack::rings
