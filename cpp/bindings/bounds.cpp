#include "bindings/arrays.h"
#include "bounds/prices.h"

namespace cyclepack {

void bind_bounds(nb::module_& module) {
    module.def("cheap_cycles", [](const Rows& graph, InArray<int32_t> prices, int32_t limit,
                                  bool odd_only, const Budget& budget) {
        auto [least, cycles] = unlocked([&] {
            return cheap_cycles(copy_of<Graph>(graph), view(prices), limit, odd_only, budget);
        });
        return nb::make_tuple(least, to_rows(std::move(cycles)));
    });
    module.def("price_distances", [](const Rows& graph, InArray<bool> sources,
                                     InArray<int32_t> prices, int32_t limit) {
        return to_numpy(unlocked([&] {
            return price_distances(copy_of<Graph>(graph), view(sources), view(prices), limit);
        }));
    });
}

}  // namespace cyclepack
