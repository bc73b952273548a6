// The method of multipliers, with coordinate descent on the shares. Unlike a library's solvers it
// can be stopped and resumed at any sweep, takes linear time for each, and spreads prices evenly.
#include "bounds/relaxation.h"

#include "engine/parallel.h"

namespace cyclepack {
namespace {

// Near vertices have near numbers, so each thread takes the cycles of one range. Those that share a
// row with another range come last, and wait until the threads are done.
std::vector<std::vector<int32_t>> divide(const Packing& rows_of, Vertex vertex_count,
                                         size_t row_count, int ranges) {
    constexpr int unused = -1, shared = -2;
    std::vector<int> users(row_count, unused);
    auto range = [&](size_t j) { return int(int64_t(rows_of[j][0]) * ranges / vertex_count); };
    for (size_t j = 0; j < rows_of.size() && ranges > 1; ++j)
        for (int32_t i : rows_of[j])
            users[i] = users[i] == unused || users[i] == range(j) ? range(j) : shared;
    std::vector<std::vector<int32_t>> groups(ranges + 1);
    for (size_t j = 0; j < rows_of.size(); ++j) {
        const bool waits =
            std::ranges::any_of(rows_of[j], [&](int32_t i) { return users[i] == shared; });
        groups[waits ? ranges : range(j)].push_back(int32_t(j));
    }
    return groups;
}

class Descent {
public:
    Descent(const Packing& rows_of, std::span<const float> worths,
            std::span<const int64_t> capacities, std::span<const float> floors,
            Fractions& fractions, double stiffness)
        : rows_of_(rows_of),
          worths_(worths),
          shares_(fractions.shares),
          prices_(fractions.prices),
          steps_(rows_of.size()) {
        for (size_t i = 0; i < prices_.size(); ++i) {
            const auto own = float(stiffness / double(std::max<int64_t>(capacities[i], 1)));
            rows_.push_back({prices_[i] - double(own) * double(capacities[i]),
                             i < floors.size() ? floors[i] : 0, own});
        }
        for (size_t j = 0; j < rows_of.size(); ++j) {
            float curvature = 0;
            for (int32_t previous = -1, repeats = 0; int32_t i : rows_of[j]) {
                repeats = i == std::exchange(previous, i) ? repeats + 1 : 0;
                curvature += rows_[i].stiffness * float(2 * repeats + 1);
                rows_[i].asked += double(rows_[i].stiffness) * shares_[j];
            }
            steps_[j] = 1 / curvature;
        }
    }

    // There and back. Most cycles have no share and are far from getting one, so they are only
    // looked at when `active` is listed afresh. Returns the work.
    int64_t sweep(std::span<const int32_t> all, std::vector<int32_t>& active, bool afresh) {
        int64_t work = 0;
        if (afresh) active.clear();
        for (int32_t j : afresh ? all : active)
            if (const double margin = move(j, work);
                afresh && (shares_[j] > 0 || margin < 0.02 * worths_[j]))
                active.push_back(j);
        for (size_t k = active.size(); k-- > 0;) move(active[k], work);
        return work;
    }

    void move_price(size_t i) {
        const double price = std::max<double>(rows_[i].asked, rows_[i].floor);
        rows_[i].asked += price - std::exchange(prices_[i], price);
    }

private:
    struct Row {
        double asked;  // The price, plus the stiffness times the row's load beyond its capacity.
        float floor, stiffness;
    };

    double move(int32_t j, int64_t& work) {
        double margin = -worths_[j];
        for (int32_t i : rows_of_[j]) margin += std::max<double>(rows_[i].asked, rows_[i].floor);
        work += 2 + int64_t(rows_of_[j].size());
        const float share = std::max(0.f, shares_[j] - float(margin) * steps_[j]);
        if (const double change = double(share) - std::exchange(shares_[j], share); change != 0)
            for (int32_t i : rows_of_[j]) rows_[i].asked += change * rows_[i].stiffness;
        return margin;
    }

    const Packing& rows_of_;
    std::span<const float> worths_;
    std::vector<float>& shares_;
    std::vector<double>& prices_;
    std::vector<float> steps_;
    std::vector<Row> rows_;
};

}  // namespace

void relax(const Packing& cycles, std::span<const float> worths, const Sets& sets,
           std::span<const float> floors, Fractions& fractions, int sweeps, double stiffness,
           const Budget& budget) {
    constexpr size_t least_per_thread = 100'000;
    const auto vertex_count = Vertex(floors.size());
    auto& prices = fractions.prices;
    const Packing rows_of = rows_of_cycles(cycles, sets, vertex_count);
    const auto ranges = int(std::clamp<size_t>(rows_of.vertices.size() / least_per_thread, 1, 2));
    const auto groups = divide(rows_of, vertex_count, prices.size(), ranges);
    Descent descent(rows_of, worths, sets.capacities(vertex_count), floors, fractions, stiffness);
    std::vector<std::vector<int32_t>> active(groups.size());
    std::vector<double> sums(prices.size());
    std::atomic<int64_t> work{0};
    int summed = 0;
    for (int turn = 0; turn < sweeps / 2 && !budget.expired(); ++turn) {
        auto sweep = [&](size_t g) { work += descent.sweep(groups[g], active[g], turn % 8 == 0); };
        parallel_for(ranges, sweep), sweep(ranges);
        const bool late = 4 * turn >= sweeps;
        parallel_for(ranges, [&](size_t r) {
            for (size_t i = prices.size() * r / ranges; i < prices.size() * (r + 1) / ranges; ++i)
                descent.move_price(i), sums[i] += late * prices[i];
        });
        summed += late;
    }
    // The prices circle round their optimum, so their mean is nearer to it.
    for (size_t i = 0; summed && i < prices.size(); ++i) prices[i] = sums[i] / summed;
    for (size_t j = 0; j < cycles.size(); ++j) {
        double margin = -worths[j];
        for (int32_t i : rows_of[j]) margin += prices[i];
        fractions.margins.push_back(float(margin));
    }
    fractions.work = work / 4;
}

}  // namespace cyclepack
