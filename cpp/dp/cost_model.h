// Predicts the size of tables and the work of joins. Each problem's figures are fitted to measured
// joins on disk graphs; they steer the trees, and no answer depends on them.
#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/portable.h"

namespace cyclepack {

struct CostModel {
    // In hundredths of a bit: for a table, and for each vertex of its boundary.
    int per_table, per_vertex, per_neighbour, most_neighbours, per_star, per_arm;
    float growth;
    // In bits of a join's work: a constant, and shares of the three tables and the shared vertices.
    double per_join, of_greater, of_lesser, of_joined, of_shared;
    // How often a join's work halves with each vertex that leaves its bag.
    double halvings_per_vertex;
    int pool_size = 2;        // See CycleRules.
    int per_bare_vertex = 0;  // For one in no triangle, where paths stay open for longer.

    int weight(int degree, size_t arms) const {
        return per_vertex + per_neighbour * std::min(degree, most_neighbours) +
               (arms ? per_star + per_arm * int(arms) : 0);
    }
    // More, for being in so many stars below the node.
    static int presence(int stars) { return stars == 1 ? 18 : stars == 2 ? 34 : 44; }
    // The binary logarithm of a table's size.
    float bits(int hundredths) const { return growth * float(hundredths + per_table) / 100; }

    double join_work(float left, float right, float joined, int shared, int forgotten) const {
        auto [lesser, greater] = std::minmax(left, right);
        auto power = [](double bits) { return portable::exp2(std::min(bits, 900.0)); };
        double pairing = per_join + of_greater * greater + of_lesser * lesser + of_joined * joined +
                         of_shared * shared;
        return 60 + power(pairing - 0.21 * forgotten) + 2 * power(greater);
    }
};

}  // namespace cyclepack
