#include "bindings/arrays.h"
#include "bounds/cheap_cycles.h"
#include "bounds/distances.h"
#include "bounds/relaxation.h"

namespace cyclepack {

namespace {

using SetArrays = std::pair<Rows, InArray<int32_t>>;

Sets sets_of(const SetArrays& sets) {
    return {copy_of<Packing>(sets.first), vector_of(sets.second)};
}

}  // namespace

void bind_bounds(nb::module_& module) {
    module.def("cheap_cycles", [](const Rows& graph, const Items& items, InArray<Price> prices,
                                  const SetArrays& sets, Price limit, int64_t patience,
                                  int64_t spare, const Budget& budget) {
        CheapCycles found = unlocked([&] {
            return cheap_cycles(copy_of<Graph>(graph), items, {view(prices), sets_of(sets), limit},
                                patience, spare, budget);
        });
        return nb::make_tuple(to_numpy(std::move(found.rises)), to_rows(std::move(found.cycles)),
                              to_numpy(std::move(found.order)), found.work, found.cut_short);
    });
    module.def("relax", [](const Rows& cycles, InArray<float> worths, const SetArrays& sets,
                           InArray<float> floors, InArray<float> shares, InArray<double> prices,
                           int sweeps, double stiffness, double leeway, const Budget& budget) {
        Fractions fractions{vector_of(shares), vector_of(prices), {}};
        unlocked([&] {
            relax(copy_of<Packing>(cycles), view(worths), sets_of(sets), view(floors), fractions,
                  sweeps, stiffness, budget, leeway);
        });
        return nb::make_tuple(to_numpy(std::move(fractions.shares)),
                              to_numpy(std::move(fractions.prices)),
                              to_numpy(std::move(fractions.margins)), fractions.work);
    });
    module.def("violated_sets", [](const Rows& cycles, InArray<float> shares, const SetArrays& sets,
                                   InArray<bool> usable, InArray<Vertex> centres, int size,
                                   int divisor, uint64_t seed, const Budget& budget) {
        Violations found = unlocked([&] {
            return violated_sets(copy_of<Packing>(cycles), view(shares), sets_of(sets),
                                 view(usable), view(centres), size, divisor, seed, budget);
        });
        return nb::make_tuple(to_rows(std::move(found.sets.members)),
                              to_numpy(std::move(found.excesses)), found.work);
    });
    module.def("price_distances", [](const Rows& graph, InArray<bool> sources,
                                     InArray<int32_t> prices, int32_t limit) {
        return to_numpy(unlocked([&] {
            return price_distances(copy_of<Graph>(graph), view(sources), view(prices), limit);
        }));
    });
}

}  // namespace cyclepack
