#include "bounds/tiles.h"

#include <cmath>

#include "engine/parallel.h"
#include "engine/portable.h"

namespace cyclepack {
namespace {

// The shares, and the subgradient steps that move them. A tile's share of a vertex is in proportion
// to its claim, which shrinks whenever it keeps the vertex. So worth flows to the tiles that don't.
class Sharing {
public:
    Sharing(std::span<const Tile> tiles, Vertex vertex_count)
        : tiles_(tiles), totals_(vertex_count), recent_(tiles.size()) {
        for (const Tile& tile : tiles) {
            places_.add(tile.vertices);
            claims_.insert(claims_.end(), tile.depths.begin(), tile.depths.end());
        }
        shares_.resize(claims_.size());
    }

    const Packing& places() const { return places_; }
    const std::vector<int32_t>& shares() const { return shares_; }

    // The sum of the tiles' optima, for shares in integers.
    int64_t solve(const Budget& budget) {
        round_shares();
        std::atomic<int64_t> total{0};
        parallel_for(tiles_.size(), [&](size_t t) {
            if (budget.expired()) return;
            const auto own = std::span(shares_).subspan(places_.offsets[t], places_[t].size());
            const TileSet kept = tiles_[t].diagram.best(own);
            int32_t earned = 0;
            for_each_member(kept, [&](int i) { earned += own[i]; });
            total += earned;
            constexpr size_t most_recent = 32;
            std::erase(recent_[t], kept);
            if (recent_[t].size() == most_recent) recent_[t].erase(recent_[t].begin());
            recent_[t].push_back(kept);
        });
        return total;
    }

    // A step costs little, since each tile chooses among its recent optima only.
    void step(float length, std::span<float> votes, float vote) {
        for (size_t t = 0; t < tiles_.size(); ++t) {
            const auto vertices = places_[t];
            float* const claims = &claims_[places_.offsets[t]];
            float shares[largest_tile], most = -1;
            for (size_t i = 0; i < vertices.size(); ++i)
                shares[i] = claims[i] / totals_[vertices[i]];
            TileSet* best = nullptr;
            for (TileSet& kept : recent_[t]) {
                float earned = 0;
                for_each_member(kept, [&](int i) { earned += shares[i]; });
                if (earned > most) most = earned, best = &kept;
            }
            for_each_member(*best, [&](int i) {
                totals_[vertices[i]] -= length * claims[i];
                claims[i] -= length * claims[i];
                votes[vertices[i]] += vote * shares[i];
            });
            std::rotate(best, best + 1, recent_[t].data() + recent_[t].size());
        }
    }

private:
    // Each tile in turn takes its part of what is left, and the last takes the rest. So the shares
    // of a vertex add up to the scale, however the claims were rounded.
    void round_shares() {
        constexpr float least_claim = 0.001f;  // One that is too small would never grow back.
        const auto& vertices = places_.vertices;
        std::ranges::fill(totals_, 0.f);
        for (size_t p = 0; p < vertices.size(); ++p) totals_[vertices[p]] += claims_[p];
        for (size_t p = 0; p < vertices.size(); ++p)
            claims_[p] = std::max(claims_[p] / totals_[vertices[p]], least_claim);
        std::ranges::fill(totals_, 0.f);
        std::vector<float> parts(vertices.size());
        for (size_t p = vertices.size(); p-- > 0;) {
            const bool last = totals_[vertices[p]] == 0;
            totals_[vertices[p]] += claims_[p];
            parts[p] = last ? 1 : claims_[p] / totals_[vertices[p]];
        }
        std::vector<int32_t> left(totals_.size(), tile_scale);
        for (size_t p = 0; p < vertices.size(); ++p)
            left[vertices[p]] -= shares_[p] = int32_t(parts[p] * float(left[vertices[p]]) + 0.5f);
    }

    std::span<const Tile> tiles_;
    Packing places_;
    std::vector<float> claims_;  // By place, as are the shares.
    std::vector<int32_t> shares_;
    std::vector<float> totals_;  // Of the claims to each vertex.
    std::vector<std::vector<TileSet>> recent_;
};

}  // namespace

std::optional<SharedTiles> share_worths(std::span<const Tile> tiles, Vertex vertex_count,
                                        int passes, int64_t enough, const Budget& budget) {
    Sharing sharing(tiles, vertex_count);
    // The steps between two passes cost less than a pass. The more there are, the shorter each is.
    double nodes = 0;
    for (const Tile& tile : tiles) nodes += double(tile.diagram.size());
    const double per_place = nodes / double(sharing.shares().size() + 1);
    const int steps = int(std::clamp(per_place / 20, 3.0, 24.0));
    const double first_length = 0.5 / std::sqrt(steps), last_length = 0.09 / steps;
    SharedTiles result{INT64_MAX, sharing.places(), {}, std::vector<float>(vertex_count)};
    int64_t least = INT64_MAX;
    for (int pass = 0; pass < passes && result.bound > enough; ++pass) {
        const int64_t total = sharing.solve(budget);
        if (budget.expired()) break;  // Some tiles may be missing from the total.
        if (total < least)
            least = total, result.bound = total / tile_scale, result.shares = sharing.shares();
        const double length =
            first_length * portable::pow(last_length / first_length, double(pass) / passes);
        const float vote = float(2 * pass + 1) / float(passes * passes * steps);  // They add to 1.
        for (int i = 0; i < steps && !budget.expired(); ++i)
            sharing.step(float(length), result.votes, vote);
    }
    return least == INT64_MAX ? std::nullopt : std::optional(std::move(result));
}

}  // namespace cyclepack
