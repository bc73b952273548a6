// The method of multipliers, with coordinate descent on the shares. Unlike a library's solvers it
// can be stopped and resumed at any sweep, takes linear time for each, and spreads prices evenly.
#include "bounds/relaxation.h"

#include <cmath>
#include <utility>

namespace cyclepack {

void relax(const Packing& cycles, std::span<const float> worths, const Sets& sets,
           std::span<const float> floors, Fractions& fractions, int sweeps, double stiffness,
           const Budget& budget) {
    const auto vertex_count = Vertex(floors.size());
    const Packing rows_of = rows_of_cycles(cycles, sets, vertex_count);
    auto &shares = fractions.shares, &margins = fractions.margins;
    auto& prices = fractions.prices;
    // `asked` is the price, plus the stiffness times the row's load beyond its capacity.
    struct Row {
        double asked;
        float floor, stiffness;
    };
    const auto capacities = sets.capacities(vertex_count);
    std::vector<Row> rows(prices.size());
    for (size_t i = 0; i < rows.size(); ++i) {
        const bool vertex = i < floors.size();
        const auto capacity = double(capacities[i]);
        const auto own = float(stiffness / std::max(capacity, 1.0));
        rows[i] = {prices[i] - own * capacity, vertex ? floors[i] : 0, own};
    }
    std::vector<float> steps(cycles.size());
    for (size_t j = 0; j < cycles.size(); ++j) {
        double curvature = 0;
        for (int32_t previous = -1, repeats = 0; int32_t i : rows_of[j]) {
            repeats = i == std::exchange(previous, i) ? repeats + 1 : 0;
            curvature += rows[i].stiffness * float(2 * repeats + 1);
            rows[i].asked += double(rows[i].stiffness) * shares[j];
        }
        steps[j] = float(1 / curvature);
    }
    margins.assign(cycles.size(), 0);
    std::vector<int32_t> active;
    std::vector<double> sums(prices.size());
    int summed = 0;
    int64_t polled = 0;
    auto move = [&](size_t j) {
        double margin = -worths[j];
        for (int32_t i : rows_of[j]) margin += std::max<double>(rows[i].asked, rows[i].floor);
        margins[j] = float(margin), fractions.work += 2 + int64_t(rows_of[j].size());
        const float share = std::max(0.f, shares[j] - float(margin) * steps[j]);
        if (share == shares[j]) return;
        const double change = double(share) - std::exchange(shares[j], share);
        for (int32_t i : rows_of[j]) rows[i].asked += change * rows[i].stiffness;
    };
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        if (fractions.work - polled > 1 << 18 && (polled = fractions.work, budget.expired())) break;
        // Most cycles have no share and are far from getting one, so they are seldom looked at.
        if (sweep % 16 == 0) {
            active.clear();
            for (size_t j = 0; j < cycles.size(); ++j)
                if (move(j); shares[j] > 0 || margins[j] < 0.02 * worths[j])
                    active.push_back(int32_t(j));
        } else if (sweep % 2) {
            for (size_t k = active.size(); k-- > 0;) move(active[k]);
        } else {
            for (int32_t j : active) move(j);
        }
        if (sweep % 2 == 0) continue;
        const bool late = 2 * sweep >= sweeps;
        for (size_t i = 0; i < rows.size(); ++i) {
            const double price = std::max<double>(rows[i].asked, rows[i].floor);
            rows[i].asked += price - std::exchange(prices[i], price);
            if (late) sums[i] += price;
        }
        summed += late;
    }
    // The prices circle round their optimum, so their mean is nearer to it.
    for (size_t i = 0; summed && i < rows.size(); ++i) prices[i] = sums[i] / summed;
    for (size_t j = 0; j < cycles.size(); ++j) {
        double margin = -worths[j];
        for (int32_t i : rows_of[j]) margin += prices[i];
        margins[j] = float(margin);
    }
    fractions.work /= 4;
}

}  // namespace cyclepack
