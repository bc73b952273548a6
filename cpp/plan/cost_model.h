// Predicts the size of tables and the work of joins. The figures are fitted to measured joins on
// disk graphs; they steer the plans, and no answer depends on them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "problems/problem.h"

namespace cyclepack {

class CostModel {
public:
    CostModel() = default;
    explicit CostModel(Problem problem) : deletion_(problem.kind == Problem::degree_deletion) {
        if (problem.kind == Problem::length)
            growth_ = std::min(0.35f + 0.2f * float(problem.ring), 2.f);
    }

    // Hundredths of a bit for a boundary vertex. For cycles, more neighbours give it more uses, and
    // the `arms` of its own star multiply the shapes. A deletion keeps few of a crowd's vertices.
    uint16_t weight(int degree, size_t arms) const {
        if (deletion_) return uint16_t(155 - 8 * std::min(degree, 12));
        return uint16_t(4 * std::min(degree, 16) + (arms ? 10 + 17 * arms : 0));
    }
    // More, for being in so many stars below the node.
    static int presence(int stars) { return stars == 1 ? 18 : stars == 2 ? 34 : 44; }
    // The binary logarithm of a table's size.
    float bits(int hundredths) const {
        return growth_ * float(hundredths + (deletion_ ? -200 : 90)) / 100;
    }

    double join_work(float left, float right, float joined, int shared, int forgotten) const {
        auto [lesser, greater] = std::minmax(left, right);
        double pairing = deletion_
                             ? 0.6 + 0.43 * greater + 0.41 * lesser + 0.9 * joined
                             : 0.7 + 0.46 * greater + 0.34 * lesser + 0.67 * joined + 0.12 * shared;
        return 60 + power(pairing - 0.21 * forgotten) + 2 * power(greater);
    }
    // How often a join's work halves with each vertex that leaves its bag.
    double halvings_per_vertex() const { return deletion_ ? 1.8 : 1.1 * growth_; }

private:
    static double power(double bits) { return std::exp2(std::min(bits, 900.0)); }

    bool deletion_ = false;
    float growth_ = 1;  // Paths of an exact length are told apart by their lengths too.
};

}  // namespace cyclepack
