#include "bounds/tile_cover.h"

#include <cmath>
#include <queue>

#include "bounds/tile_order.h"
#include "engine/parallel.h"
#include "engine/portable.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

// Every vertex lies in the core of a tile, which is the part that grew first, or else deep in one.
constexpr double core_share = 0.6, deep = 0.9;
constexpr double widest = 1e6;        // So that nodes have numbers of 32 bits.
constexpr double most_excess = 4;     // Of a sweep's states over those aimed at.
constexpr size_t most_scanned = 512;  // Of a vertex's neighbours. A hub may lie in very many tiles.

class Tiler {
public:
    Tiler(const Graph& graph, double width, const Budget& budget)
        : graph_(graph),
          width_(std::clamp(width, 1.0, widest)),
          budget_(budget),
          pulls_(graph.size()),
          places_(graph.size(), -1),
          covered_(graph.size()) {}

    bool covers(Vertex v) const { return covered_[v]; }

    // Nothing if the budget expires. A sweep that defies the prediction is tried on less.
    std::optional<Tile> tile_round(Vertex centre) {
        std::vector<Vertex> ball;
        const double width = std::min(grow_affordable(centre, ball), width_);
        for (; !budget_.expired(); ball.resize(ball.size() - (ball.size() + 6) / 8)) {
            const SweepOrder order = sweep_order(neighbours_within(ball), 2 + int(width / 30));
            std::vector<Vertex> vertices;
            for (int i : order.vertices) vertices.push_back(ball[i]);
            const auto neighbours = neighbours_within(vertices);
            const double most = 1 + most_excess * width_ * double(ball.size());
            auto diagram = Diagram::sweep(neighbours, int64_t(most), budget_);
            if (!diagram) continue;
            // Tiles that cannot grow to the width lie closer together instead.
            const double spacing =
                ball.size() < largest_tile ? 1 : std::sqrt((width + 100) / width_);
            const double core = core_share * std::clamp(spacing, 0.25, 1.0) * double(ball.size());
            for (size_t i = 0; double(i) < core; ++i) covered_[ball[i]] = true;
            Tile tile{vertices, depths(vertices, neighbours), std::move(*diagram)};
            for (size_t i = 0; i < vertices.size(); ++i)
                if (tile.depths[i] > deep) covered_[vertices[i]] = true;
            return tile;
        }
        return std::nullopt;
    }

private:
    // Returns the ball's predicted width. The last tile's size is the first guess, and the
    // logarithm of the width grows a little faster than the diameter.
    double grow_affordable(Vertex centre, std::vector<Vertex>& ball) {
        constexpr double tolerance = 1.5;
        for (int attempt = 1;; ++attempt) {
            ball = ball_round(centre, size_);
            const double size = double(ball.size());
            const double width =
                sweep_order(neighbours_within(ball), width_ < 100 ? 1 : 3).states / size;
            const double growth =
                portable::pow(portable::log(1 + width_) / portable::log(1 + width), 1.4);
            const bool narrow = width < tolerance * width_;
            if (narrow && (ball.size() < size_ || size_ == largest_tile)) return width;
            size_ = size_t(std::clamp<double>(size * std::min(growth, 2.0), 4, largest_tile));
            if ((narrow && tolerance * width > width_) || attempt == 4) return width;
        }
    }

    // A round set, without coordinates. Each member pulls on its neighbours, the early ones most,
    // and the vertex with the most pull for its degree joins next. So borders fall in thin places.
    // No degree counts as less than the centre's, or a ball would scatter over a crowd's outskirts.
    // Vertices that are not yet covered are favoured, or all balls in a crowd would be alike.
    std::vector<Vertex> ball_round(Vertex centre, size_t size) {
        constexpr float member = -1;
        std::vector<Vertex> ball, touched{centre};
        std::priority_queue<std::pair<float, Vertex>> queue;
        for (queue.emplace(0.f, centre); !queue.empty() && ball.size() < size;) {
            const Vertex v = queue.top().second;
            queue.pop();
            if (pulls_[v] == member) continue;
            ball.push_back(v), pulls_[v] = member;
            const auto row = graph_[v];
            const size_t count = std::min(row.size(), most_scanned);
            const size_t near = size_t(std::ranges::lower_bound(row, centre) - row.begin());
            for (Vertex u : row.subspan(std::min(near, row.size() - count), count)) {
                if (pulls_[u] == member) continue;
                if (pulls_[u] == 0) touched.push_back(u);
                pulls_[u] += 1 / float(ball.size() + 3);
                const int degree = std::max(graph_.degree(u) + 1, graph_.degree(centre));
                queue.emplace(pulls_[u] / float(degree) * (covered_[u] ? 1 : 1.1f), u);
            }
        }
        for (Vertex v : touched) pulls_[v] = 0;
        return ball;
    }

    std::vector<TileSet> neighbours_within(std::span<const Vertex> vertices) {
        const int size = int(vertices.size());
        std::vector<TileSet> sets(size);
        for (int i = 0; i < size; ++i) places_[vertices[i]] = i;
        for (int i = 0; i < size; ++i) {
            const auto row = graph_[vertices[i]];
            const bool hub = row.size() > most_scanned;
            for (Vertex u : hub ? vertices : row)
                if (places_[u] >= 0 && (!hub || graph_.adjacent(vertices[i], u)))
                    sets[i] = sets[i] | only(places_[u]);
        }
        for (Vertex v : vertices) places_[v] = -1;
        return sets;
    }

    // The squared chance that a short random walk stays inside.
    std::vector<float> depths(std::span<const Vertex> vertices,
                              std::span<const TileSet> neighbours) const {
        constexpr int steps = 6;
        std::vector<float> chances(vertices.size(), 1), next;
        for (int step = 0; step < steps; ++step, chances = next) {
            next = chances;
            for (size_t i = 0; i < vertices.size(); ++i) {
                for_each_member(neighbours[i], [&](int j) { next[i] += chances[j]; });
                next[i] /= float(graph_.degree(vertices[i]) + 1);
            }
        }
        for (float& chance : chances) chance = chance * chance + 1e-4f;
        return chances;
    }

    const Graph& graph_;
    double width_;
    const Budget& budget_;
    std::vector<float> pulls_;
    std::vector<int> places_;
    std::vector<bool> covered_;
    size_t size_ = 32;
};

}  // namespace

// Near vertices have near numbers. So centres that are taken in order pack well, and each thread
// can cover a range by itself.
std::vector<Tile> cover_with_tiles(const Graph& graph, double width, uint64_t seed,
                                   const Budget& budget) {
    constexpr int64_t least_range = 512;
    const int64_t size = graph.size(), shift = Random(seed).below(size_t(size));
    const int64_t ranges = std::clamp<int64_t>(size / least_range, 1, 64);
    std::vector<std::vector<Tile>> covers(ranges);
    parallel_for(ranges, [&](int64_t range) {
        Tiler tiler(graph, width, budget);
        for (int64_t i = size * range / ranges; i < size * (range + 1) / ranges; ++i) {
            const Vertex centre = Vertex((i + shift) % size);
            if (tiler.covers(centre)) continue;
            auto tile = tiler.tile_round(centre);
            if (!tile) return;
            covers[range].push_back(std::move(*tile));
        }
    });
    std::vector<Tile> tiles;
    if (!budget.expired())
        for (auto& cover : covers) std::ranges::move(cover, std::back_inserter(tiles));
    return tiles;
}

}  // namespace cyclepack
