#include "heuristics/kept_annealing.h"

#include <array>
#include <cmath>

#include "engine/parallel.h"
#include "engine/portable.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

using Flags = std::vector<uint8_t>;

// In units of the temperature: what a vertex is worth at first and at last, and a whole vote.
constexpr double first_worth = 3, last_worth = 10, vote_worth = 2.2;
constexpr int passes = 40;

class Annealing {
public:
    Annealing(const Graph& graph, std::span<const float> votes, uint64_t seed)
        : graph_(graph), random_(seed), kept_(graph.size()), near_(graph.size()) {
        for (float vote : votes) odds_.push_back(float(portable::exp(vote_worth * vote)));
    }

    // Anneals from `start`. The last pass drops nothing. Wherever it stops, the set is valid.
    const Flags& run(const Flags& start, const Budget& budget) {
        for (Vertex v = 0; v < graph_.size(); ++v)
            if (kept_[v] != start[v]) set(v, start[v]);
        for (int pass = 1; pass <= passes; ++pass) {
            const double worth = std::lerp(first_worth, last_worth, double(pass) / passes);
            const double leaving = pass < passes ? portable::exp(-worth) : 0;
            for (Vertex v = 0; v < graph_.size(); ++v) {
                if (v % 4096 == 0 && budget.expired()) return kept_;
                if (near_[v].count > 3) continue;
                if (!kept_[v]) try_to_keep(v);
                else if (random_.unit() < leaving) set(v, false);
            }
        }
        return kept_;
    }

private:
    // A vertex's kept neighbours. Once all but one are known, `mixed` gives the last.
    struct Near {
        int32_t count = 0;
        Vertex mixed = 0;
    };

    void set(Vertex v, bool kept) {
        kept_[v] = kept;
        for (Vertex u : graph_[v]) near_[u].count += kept ? 1 : -1, near_[u].mixed ^= v;
    }

    // Of a vertex with three at most.
    std::array<Vertex, 3> kept_neighbours(Vertex v) const {
        std::array<Vertex, 3> found{};
        auto [count, last] = near_[v];
        int known = 0;
        for (auto u = graph_[v].begin(); known + 1 < count; ++u)
            found[known] = *u, known += kept_[*u];
        for (int i = 0; i < known; ++i) last ^= found[i];
        found[known] = last;
        return found;
    }

    // At the price of one other at most, which must make room at v and at each full neighbour.
    void try_to_keep(Vertex v) {
        const auto neighbours = kept_neighbours(v);
        const int count = near_[v].count;
        auto makes_room = [&](Vertex leaving) {
            return std::all_of(neighbours.begin(), neighbours.begin() + count, [&](Vertex u) {
                return near_[u].count < 2 || u == leaving || graph_.adjacent(u, leaving);
            });
        };
        const auto full = std::find_if(neighbours.begin(), neighbours.begin() + count,
                                       [&](Vertex u) { return near_[u].count == 2; });
        if (count == 3 || full != neighbours.begin() + count) {
            auto choices = count == 3 ? neighbours : kept_neighbours(*full);
            if (count < 3) choices[2] = *full;
            const Vertex leaving = choices[random_.below(3)];
            if (random_.unit() * odds_[leaving] > odds_[v] || !makes_room(leaving)) return;
            set(leaving, false);
        }
        set(v, true);
    }

    const Graph& graph_;
    Random random_;
    Flags kept_;
    std::vector<Near> near_;
    std::vector<float> odds_;
};

// Where two kept sets differ falls into stretches, which neither touch nor share a kept neighbour.
// So each can be taken from either set, and `best` takes those in which `other` is no smaller.
void take_better_stretches(const Graph& graph, Flags& best, const Flags& other) {
    Flags seen(graph.size());
    std::vector<Vertex> stretch;
    for (Vertex start = 0; start < graph.size(); ++start) {
        if (seen[start] || best[start] == other[start]) continue;
        int64_t gain = 0;
        stretch = {start}, seen[start] = true;
        for (size_t i = 0; i < stretch.size(); ++i) {
            const Vertex v = stretch[i];
            gain += other[v] - best[v];
            for (Vertex u : graph[v])
                if (!seen[u] && (best[u] != other[u] || (best[u] && best[v] != other[v])))
                    seen[u] = true, stretch.push_back(u);
        }
        if (gain >= 0)
            for (Vertex v : stretch) best[v] = other[v];
    }
}

}  // namespace

std::vector<Vertex> anneal_kept(const Graph& graph, std::span<const float> votes,
                                std::span<const Vertex> start, int64_t runs, int64_t enough,
                                uint64_t seed, const Budget& budget) {
    Flags best(graph.size());
    for (Vertex v : start) best[v] = true;
    // Runs gain more in a row than side by side.
    std::vector<Flags> found(size_t(std::clamp<int64_t>(runs / 4, std::min<int64_t>(runs, 2), 8)),
                             best);
    parallel_for(found.size(), [&](size_t i) {
        Annealing annealing(graph, votes, seed + i);
        for (size_t run = i; int64_t(run) < runs; run += found.size()) {
            if (budget.expired() || std::ranges::count(found[i], 1) >= enough) break;
            take_better_stretches(graph, found[i], annealing.run(found[i], budget));
        }
    });
    for (const Flags& other : found) take_better_stretches(graph, best, other);
    std::vector<Vertex> kept;
    for (Vertex v = 0; v < graph.size(); ++v)
        if (best[v]) kept.push_back(v);
    return kept;
}

}  // namespace cyclepack
