// The method of multipliers, with coordinate descent on the shares. Unlike a library's solvers it
// can be stopped and resumed at any sweep, takes linear time for each, and spreads prices evenly.
#include "bounds/relaxation.h"

#include <cmath>

#include "bounds/holdings.h"
#include "engine/parallel.h"

namespace cyclepack {
namespace {

constexpr int turns_a_survey = 10;

// The cycles of one range of vertices that share no row with another range, or else all the rest.
struct Group {
    std::vector<int32_t> cycles;
    // Most cycles have no share and are far from getting one, and many sets are far from full.
    // Between two surveys, only the others are looked at.
    std::vector<int32_t> active;
    Holdings active_columns;
    std::vector<float> steps;
};

// Near vertices have near numbers, so ranges can be swept side by side. The last group waits.
std::vector<Group> divide(const Holdings& columns, Vertex vertex_count, size_t row_count) {
    constexpr size_t least_entries = 150'000, most_ranges = 64;
    const auto ranges =
        int(std::clamp<size_t>(columns.entries.size() / least_entries * 2, 1, most_ranges));
    constexpr int unused = -1, shared = -2;
    std::vector<int> users(row_count, unused);
    auto range = [&](size_t j) { return int(int64_t(columns[j][0].at) * ranges / vertex_count); };
    for (size_t j = 0; j < columns.size() && ranges > 1; ++j)
        for (auto [i, times] : columns[j])
            users[i] = users[i] == unused || users[i] == range(j) ? range(j) : shared;
    std::vector<Group> groups(ranges + 1);
    for (size_t j = 0; j < columns.size(); ++j) {
        const bool waits =
            std::ranges::any_of(columns[j], [&](auto entry) { return users[entry.at] == shared; });
        groups[waits ? ranges : range(j)].cycles.push_back(int32_t(j));
    }
    return groups;
}

// Prices count from their floors here.
class Descent {
public:
    Descent(const Holdings& columns, std::span<const float> worths, std::vector<int64_t> capacities,
            std::span<const float> floors, Fractions& fractions, double stiffness, double leeway)
        : leeway_(leeway),
          columns_(columns),
          capacities_(std::move(capacities)),
          worths_(worths.begin(), worths.end()),
          shares_(fractions.shares),
          prices_(fractions.prices.begin(), fractions.prices.end()),
          rows_(prices_.size()),
          live_(prices_.size()) {
        for (size_t i = 0; i < floors.size(); ++i)
            prices_[i] = std::max(prices_[i] - floors[i], 0.f);
        for (size_t i = 0; i < rows_.size(); ++i)
            rows_[i].stiffness = float(stiffness / double(std::max<int64_t>(capacities_[i], 1)));
        for (size_t j = 0; j < columns.size(); ++j)
            for (auto [i, times] : columns[j])
                if (size_t(i) < floors.size()) worths_[j] -= floors[i];
    }

    // Computes all that is asked anew, which also clears it of rounding errors.
    int64_t survey_rows(size_t vertex_count) {
        std::vector<double> loads(rows_.size());
        for (size_t j = 0; j < shares_.size(); ++j)
            if (shares_[j] > 0)
                for (auto [i, times] : columns_[j]) loads[i] += times * shares_[j];
        for (size_t i = 0; i < rows_.size(); ++i) {
            const auto excess =
                float(loads[i] - double(capacities_[i]) - (i < vertex_count ? 0 : leeway_));
            rows_[i].asked = prices_[i] + rows_[i].stiffness * excess;
            live_[i] = i < vertex_count || prices_[i] > 0 || excess > -loose;
        }
        return int64_t(columns_.entries.size()) / 2;
    }

    int64_t survey(Group& group) const {
        int64_t work = 0;
        group.active.clear(), group.steps.clear();
        group.active_columns.offsets.resize(1), group.active_columns.entries.clear();
        for (int32_t j : group.cycles) {
            work += 2 + int64_t(columns_[j].size());
            if (shares_[j] == 0 && paid(columns_[j]) > (1 + near) * worths_[j]) continue;
            float curvature = 0;
            for (auto entry : columns_[j]) {
                if (!live_[entry.at]) continue;
                curvature += rows_[entry.at].stiffness * entry.times * entry.times;
                group.active_columns.entries.push_back(entry);
            }
            group.active.push_back(j), group.steps.push_back(1 / curvature);
            group.active_columns.end_line();
        }
        return work;
    }

    // There and back. Returns the work.
    int64_t sweep(const Group& group) {
        for (size_t k = 0; k < group.active.size(); ++k) move(group, k);
        for (size_t k = group.active.size(); k-- > 0;) move(group, k);
        return 2 * int64_t(4 * group.active.size() + group.active_columns.entries.size());
    }

    void move_prices(size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) {
            const float change =
                std::max(pace * (std::max(rows_[i].asked, 0.f) - prices_[i]), -prices_[i]);
            rows_[i].asked += change, prices_[i] += change;
        }
    }

    std::span<const float> prices() const { return prices_; }

private:
    struct Row {
        float asked;  // The price, plus the stiffness times the row's load beyond its capacity.
        float stiffness;
    };

    // Four sums, so that each need not wait for the last.
    float paid(std::span<const Holdings::Entry> column) const {
        auto twice = [&](size_t k) {
            const float asked = rows_[column[k].at].asked;
            return column[k].times * (asked + std::abs(asked));
        };
        float sums[4] = {};
        size_t k = 0;
        for (; k + 4 <= column.size(); k += 4)
            for (size_t lane = 0; lane < 4; ++lane) sums[lane] += twice(k + lane);
        for (; k < column.size(); ++k) sums[0] += twice(k);
        return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / 2;
    }

    void move(const Group& group, size_t k) {
        const int32_t j = group.active[k];
        const auto column = group.active_columns[k];
        const float gain = worths_[j] - paid(column);
        if (std::abs(gain) <= negligible * worths_[j]) return;
        const float share = std::max(0.f, shares_[j] + gain * group.steps[k]);
        const float change = share - shares_[j];
        if (shares_[j] = share; change != 0)
            for (auto [i, times] : column) rows_[i].asked += change * times * rows_[i].stiffness;
    }

    // How far a row may be from full, and a cycle from cheap, to be looked at.
    static constexpr float loose = 0.1f, near = 0.02f;
    static constexpr float pace = 1.5f, negligible = 2e-5f;
    const double leeway_;
    const Holdings& columns_;
    const std::vector<int64_t> capacities_;
    std::vector<float> worths_;
    std::vector<float>& shares_;
    std::vector<float> prices_;
    std::vector<Row> rows_;
    std::vector<uint8_t> live_;
};

}  // namespace

void relax(const Packing& cycles, std::span<const float> worths, const Sets& sets,
           std::span<const float> floors, Fractions& fractions, int sweeps, double stiffness,
           const Budget& budget, double leeway) {
    const auto vertex_count = Vertex(floors.size());
    auto& [shares, prices, margins, all_work] = fractions;
    const Holdings columns = holders_of_rows(cycles, sets, vertex_count).transposed(cycles.size());
    auto groups = divide(columns, vertex_count, prices.size());
    const size_t ranges = groups.size() - 1;
    Descent descent(columns, worths, sets.capacities(vertex_count), floors, fractions, stiffness,
                    leeway);
    std::vector<double> price_sums(prices.size()), share_sums(shares.size());
    std::atomic<int64_t> work{20 * int64_t(columns.entries.size())};
    int summed = 0;
    for (int turn = 0; turn < sweeps / 2 && !budget.expired(); ++turn) {
        if (turn % turns_a_survey == 0) {
            work += descent.survey_rows(floors.size());
            parallel_for(groups.size(), [&](size_t g) { work += descent.survey(groups[g]); });
        }
        parallel_for(ranges, [&](size_t g) { work += descent.sweep(groups[g]); });
        work += descent.sweep(groups.back()) + int64_t(prices.size());
        // Both circle round their optimum, so their means are nearer to it.
        const bool late = 4 * turn >= sweeps;
        parallel_for(ranges, [&](size_t r) {
            const size_t begin = prices.size() * r / ranges, end = prices.size() * (r + 1) / ranges;
            descent.move_prices(begin, end);
            if (!late) return;
            for (size_t i = begin; i < end; ++i) price_sums[i] += descent.prices()[i];
            for (size_t j = shares.size() * r / ranges; j < shares.size() * (r + 1) / ranges; ++j)
                share_sums[j] += shares[j];
        });
        summed += late;
    }
    for (size_t i = 0; i < prices.size(); ++i)
        prices[i] = (summed ? price_sums[i] / summed : descent.prices()[i]) +
                    (i < floors.size() ? floors[i] : 0);
    for (size_t j = 0; j < cycles.size(); ++j) {
        if (summed) shares[j] = float(share_sums[j] / summed);
        double margin = -worths[j];
        for (auto [i, times] : columns[j]) margin += times * prices[i];
        margins.push_back(float(margin));
    }
    all_work = work / 6;
}

}  // namespace cyclepack
