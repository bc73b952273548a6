// A set's capacity is exceeded if its size leaves a remainder, while what the cycles with large
// shares hold of it leaves none, and its vertices are well used. Elimination modulo the divisor,
// from the largest share down, finds such sets. Nothing rests on this search: every set is valid.
#include "bounds/holdings.h"
#include "bounds/relaxation.h"
#include "bounds/residues.h"
#include "engine/parallel.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

template <int divisor>
class Elimination {
    using Word = Residues<divisor>;

public:
    Elimination(const Holdings& cycles, std::span<const float> shares, const Holdings& cycles_at,
                std::span<const float> slacks, std::span<const int64_t> capacities)
        : cycles_(cycles),
          shares_(shares),
          cycles_at_(cycles_at),
          slacks_(slacks),
          capacities_(capacities),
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
            for (auto [j, times] : cycles_at_[vertices_[i]]) {
                if (seen_[j]) continue;
                seen_[j] = true, touched_.push_back(j);
                for (auto [v, held] : cycles_[j])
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
        std::ranges::stable_sort(columns_, std::greater(), &Column::key);
        words_ = columns_.size() / 64 + 1;
        cells_.assign(vertices_.size() * words_, {}), weights_.assign(64 * words_, 0);
        for (size_t c = 0; const Column& column : columns_) {
            if (column.cycle < 0) raise_at(row(column.row), c);
            else
                for (auto [v, times] : cycles_[column.cycle])
                    for (int k = row_of_[v] < 0 ? 0 : int(times) % divisor; k > 0; --k)
                        raise_at(row(row_of_[v]), c);
            weights_[c++] = column.weight + (column.cycle < 0 ? size_penalty : 0);
        }
        for (size_t r = 0; r < vertices_.size(); ++r)
            for (auto k = capacities_[vertices_[r]] % divisor; k > 0; --k)
                raise_at(row(r), columns_.size());
    }

    // Most rows are zero in any one word, and are left out of its columns' steps.
    void eliminate(int64_t& work) {
        has_pivot_.assign(vertices_.size(), false);
        for (size_t c = 0; c < columns_.size(); ++c) {
            const size_t word = c / 64;
            if (c % 64 == 0) {
                involved_.clear();
                for (int32_t r = 0; r < int32_t(vertices_.size()); ++r)
                    if (row(r)[word].ones | row(r)[word].twos) involved_.push_back(r);
            }
            work += 8 + int64_t(involved_.size()) / 8;
            const auto pivot = std::ranges::find_if(
                involved_, [&](int32_t r) { return !has_pivot_[r] && residue_at(row(r), c); });
            if (pivot == involved_.end()) continue;
            const int32_t p = *pivot, lead = residue_at(row(p), c);
            has_pivot_[p] = true;
            for (int32_t r : involved_)
                if (const int own = residue_at(row(r), c); own && r != p)
                    add(row(r), row(p), own == lead ? divisor - 1 : 1, word), ++work;
        }
    }

    void add(Word* to, const Word* from, int factor, size_t first = 0) const {
        for (size_t w = first; w < words_; ++w) to[w] = to[w] + from[w].times(factor);
    }

    // By how much the sum of `set` and a multiple of a row exceeds its capacity, times the divisor.
    // Anything under `least` is only told to be so.
    float excess(const Word* set, const Word* other, int factor, float least) const {
        const Word last = set[words_ - 1] + other[words_ - 1].times(factor);
        auto left = float(residue_at(&last, columns_.size() % 64));
        if (left == 0) return -1e9f;
        for (size_t w = 0; w < words_ && left >= least; ++w)
            left -= weighed(set[w] + other[w].times(factor), &weights_[64 * w]);
        return left;
    }

    // The rows that come nearest to exceeding their capacity, each improved by adding others.
    void pick(Violations& found) {
        struct Pick {
            float excess;
            size_t row;
            int factor;
        };
        std::vector<Pick> picks;
        std::vector<Word> set(words_);
        for (size_t r = 0; r < vertices_.size(); ++r)
            for (int factor = 1; factor < divisor; ++factor)
                if (float over = excess(set.data(), row(r), factor, hopeless); over >= hopeless)
                    picks.push_back({over, r, factor});
        std::ranges::stable_sort(picks, std::greater(), &Pick::excess);
        picks.resize(std::min(picks.size(), most_tried));
        size_t picked = 0;
        for (auto [over, first, first_factor] : picks) {
            std::ranges::fill(set, Word{});
            add(set.data(), row(first), first_factor);
            for (bool better = true; std::exchange(better, false);) {
                found.work += int64_t(vertices_.size()) * (divisor - 1);
                for (size_t r = 0; r < vertices_.size(); ++r)
                    for (int factor = 1; factor < divisor; ++factor)
                        if (float now = excess(set.data(), row(r), factor, over);
                            now > over + 1e-4f)
                            add(set.data(), row(r), factor), over = now, better = true;
            }
            if (over < least_excess) continue;
            list(set.data(), over, found);
            if (++picked == most_picked) return;
        }
    }

    void list(const Word* set, float over, Violations& found) const {
        std::vector<Vertex> members;
        for (size_t c = 0; c < columns_.size(); ++c)
            if (columns_[c].cycle < 0)
                members.insert(members.end(), residue_at(set, c), vertices_[columns_[c].row]);
        std::ranges::sort(members);
        found.sets.members.add(members), found.sets.divisors.push_back(divisor);
        found.excesses.push_back(over / divisor);
    }

    Word* row(size_t r) { return cells_.data() + r * words_; }

    static constexpr float size_penalty = 3e-4f;  // Small sets are cheaper to search through.
    static constexpr float hopeless = -2, least_excess = 0.01f;
    static constexpr size_t most_tried = 16, most_picked = 4;
    const Holdings& cycles_;
    std::span<const float> shares_;
    const Holdings& cycles_at_;
    std::span<const float> slacks_;
    std::span<const int64_t> capacities_;
    std::vector<int32_t> row_of_, touched_, involved_;
    std::vector<uint8_t> has_pivot_;
    std::vector<bool> seen_;
    std::vector<Vertex> vertices_;
    std::vector<Column> columns_;
    std::vector<float> weights_;
    std::vector<Word> cells_;
    size_t words_ = 0;
};

}  // namespace

Violations violated_sets(const Packing& cycles, std::span<const float> shares, const Sets& sets,
                         std::span<const bool> usable, std::span<const Vertex> centres, int size,
                         int divisor, uint64_t seed, const Budget& budget) {
    const auto vertex_count = Vertex(usable.size() - sets.size());
    const Holdings cycles_at = holders_of_rows(cycles, sets, vertex_count);
    const Holdings rows = cycles_at.transposed(cycles.size());
    const auto capacities = sets.capacities(vertex_count);
    std::vector<float> slacks(capacities.begin(), capacities.end());
    for (size_t j = 0; j < rows.size(); ++j)
        for (auto [row, times] : rows[j]) slacks[row] -= times * shares[j];
    for (size_t row = 0; row < slacks.size(); ++row)
        slacks[row] = usable[row] ? std::max(slacks[row], 0.f) : 1;
    std::vector<Violations> each(centres.size());
    auto search = [&]<int modulus>() {
        parallel_for(
            centres.size(),
            [&] { return Elimination<modulus>(rows, shares, cycles_at, slacks, capacities); },
            [&](Elimination<modulus>& elimination, size_t i) {
                if (!budget.expired())
                    elimination.run(centres[i], size_t(size), Random(seed + i), each[i]);
            });
    };
    divisor == 2 ? search.template operator()<2>() : search.template operator()<3>();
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
