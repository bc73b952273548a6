// A set's capacity is exceeded if its size leaves a remainder, while what the cycles with large
// shares hold of it leaves none, and its vertices are well used. Elimination modulo the divisor,
// from the largest share down, finds such sets. Nothing rests on this search: every set is valid.
#include <numeric>

#include "bounds/relaxation.h"
#include "engine/parallel.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

class Elimination {
public:
    Elimination(const Packing& cycles, std::span<const float> shares, const Packing& cycles_at,
                std::span<const float> slacks, std::span<const int64_t> capacities, int divisor)
        : cycles_(cycles),
          shares_(shares),
          cycles_at_(cycles_at),
          slacks_(slacks),
          capacities_(capacities),
          divisor_(uint8_t(divisor)),
          row_of_(slacks.size(), -1),
          seen_(cycles.size()) {}

    void run(Vertex centre, size_t size, Random random, Violations& found) {
        gather(centre, size, random);
        fill(random);
        eliminate(found.work);
        pick(found);
        for (Vertex v : vertices_) row_of_[v] = -1;
        for (int32_t j : touched_) seen_[j] = false;
    }

private:
    struct Column {
        float key, weight;
        int32_t cycle, row;  // A cycle, or else the slack of a row's vertex.
    };

    // Outward along the cycles that have a share.
    void gather(Vertex centre, size_t size, Random& random) {
        vertices_ = {centre}, row_of_[centre] = 0, touched_.clear();
        for (size_t i = 0; i < vertices_.size(); ++i) {
            std::swap(vertices_[i],
                      vertices_[i + random.below(std::min<size_t>(vertices_.size() - i, 8))]);
            for (int32_t j : cycles_at_[vertices_[i]]) {
                if (seen_[j]) continue;
                seen_[j] = true, touched_.push_back(j);
                for (Vertex v : cycles_[j])
                    if (row_of_[v] < 0 && vertices_.size() < size && slacks_[v] < 0.6)
                        row_of_[v] = 0, vertices_.push_back(v);
            }
        }
        for (int32_t row = 0; Vertex v : vertices_) row_of_[v] = row++;
    }

    // The last column is the size of the set. A vertex's slack column is how often the set holds
    // it.
    void fill(Random& random) {
        columns_.clear();
        auto add = [&](float weight, int32_t cycle, int32_t row) {
            // Among vertices with no slack, far ones are the first to be left out.
            const float key =
                weight + (cycle < 0 ? 1e-3f * float(row) / float(vertices_.size()) : 0);
            columns_.push_back({key * float(0.6 + random.unit()), weight, cycle, row});
        };
        for (int32_t j : touched_) add(shares_[j], j, -1);
        for (Vertex v : vertices_) add(slacks_[v], -1, row_of_[v]);
        std::ranges::sort(columns_, std::greater(), &Column::key);
        width_ = (columns_.size() + 16) / 16 * 16;
        cells_.assign(vertices_.size() * width_, 0), weights_.clear();
        for (size_t c = 0; const Column& column : columns_) {
            if (column.cycle < 0) row(column.row)[c] = 1;
            else
                for (Vertex v : cycles_[column.cycle])
                    if (row_of_[v] >= 0)
                        row(row_of_[v])[c] = uint8_t((row(row_of_[v])[c] + 1) % divisor_);
            weights_.push_back(column.weight + (column.cycle < 0 ? size_penalty : 0)), ++c;
        }
        for (size_t r = 0; r < vertices_.size(); ++r)
            row(r)[columns_.size()] = uint8_t(capacities_[vertices_[r]] % divisor_);
    }

    void eliminate(int64_t& work) {
        const size_t count = vertices_.size();
        free_.resize(count), std::iota(free_.begin(), free_.end(), 0);
        work += int64_t(count * width_) / 4;
        for (size_t c = 0; c < columns_.size() && !free_.empty(); ++c) {
            const auto pivot = std::ranges::find_if(free_, [&](int32_t r) { return row(r)[c]; });
            if (pivot == free_.end()) continue;
            const size_t p = *pivot, first = c / 16 * 16;
            free_.erase(pivot);
            for (size_t r = 0; r < count; ++r)
                while (r != p && row(r)[c])
                    add_row(row(r) + first, row(p) + first, width_ - first),
                        work += 1 + int64_t(width_ - first) / 128;
        }
    }

    void add_row(uint8_t* __restrict to, const uint8_t* __restrict from, size_t count) const {
        const uint8_t divisor = divisor_;
        for (size_t c = 0; c < count; ++c) {
            const auto sum = uint8_t(to[c] + from[c]);
            to[c] = std::min(sum, uint8_t(sum - divisor));
        }
    }

    // The few rows, or multiples of them, that exceed their capacity the most.
    void pick(Violations& found) {
        constexpr size_t most_picked = 3;
        struct Pick {
            float excess;
            size_t row;
            int factor;
        };
        std::vector<Pick> picks;
        for (size_t r = 0; r < vertices_.size(); ++r) {
            const uint8_t* cells = row(r);
            for (int factor = 1; factor < divisor_ && cells[columns_.size()]; ++factor) {
                auto excess = float(cells[columns_.size()] * factor % divisor_);
                for (size_t c = 0; c < columns_.size() && excess > 0; ++c)
                    if (cells[c]) excess -= weights_[c] * float(cells[c] * factor % divisor_);
                if (excess > 0.03) picks.push_back({excess / divisor_, r, factor});
            }
        }
        std::ranges::stable_sort(picks, std::greater(), &Pick::excess);
        for (auto [excess, r, factor] :
             std::span(picks).first(std::min(picks.size(), most_picked))) {
            std::vector<Vertex> members;
            for (size_t c = 0; c < columns_.size(); ++c)
                if (columns_[c].cycle < 0)
                    members.insert(members.end(), row(r)[c] * factor % divisor_,
                                   vertices_[columns_[c].row]);
            std::ranges::sort(members);
            found.sets.members.add(members), found.sets.divisors.push_back(divisor_);
            found.excesses.push_back(excess);
        }
    }

    uint8_t* row(size_t r) { return cells_.data() + r * width_; }

    static constexpr float size_penalty = 1e-3f;  // Small sets are cheaper to search through.
    const Packing& cycles_;
    std::span<const float> shares_;
    const Packing& cycles_at_;
    std::span<const float> slacks_;
    std::span<const int64_t> capacities_;
    const uint8_t divisor_;
    std::vector<int32_t> row_of_, touched_, free_;
    std::vector<bool> seen_;
    std::vector<Vertex> vertices_;
    std::vector<Column> columns_;
    std::vector<float> weights_;
    std::vector<uint8_t> cells_;
    size_t width_ = 0;
};

}  // namespace

Violations violated_sets(const Packing& cycles, std::span<const float> shares, const Sets& sets,
                         std::span<const bool> usable, std::span<const Vertex> centres, int size,
                         int divisor, uint64_t seed, const Budget& budget) {
    const auto vertex_count = Vertex(usable.size() - sets.size());
    const Packing rows = rows_of_cycles(cycles, sets, vertex_count);
    const Packing cycles_at = lists_of_rows(rows, usable.size());
    const auto capacities = sets.capacities(vertex_count);
    std::vector<float> slacks(capacities.begin(), capacities.end());
    for (size_t j = 0; j < rows.size(); ++j)
        for (int32_t row : rows[j]) slacks[row] -= shares[j];
    for (size_t row = 0; row < slacks.size(); ++row)
        slacks[row] = usable[row] ? std::max(slacks[row], 0.f) : 1;
    std::vector<Violations> each(centres.size());
    parallel_for(
        centres.size(),
        [&] { return Elimination(rows, shares, cycles_at, slacks, capacities, divisor); },
        [&](Elimination& elimination, size_t i) {
            if (!budget.expired())
                elimination.run(centres[i], size_t(size), Random(seed + i), each[i]);
        });
    Violations all;
    for (const Violations& found : each) {
        all.work += found.work;
        for (size_t i = 0; i < found.excesses.size(); ++i) {
            all.sets.members.add(found.sets.members[i]), all.sets.divisors.push_back(divisor);
            all.excesses.push_back(found.excesses[i]);
        }
    }
    return all;
}

}  // namespace cyclepack
