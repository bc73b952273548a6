#include "heuristics/search.h"

#include "bindings/arrays.h"
#include "bounds/matching.h"

namespace cyclepack {

void bind_heuristics(nb::module_& module) {
    module.def("local_search",
               [](const Rows& graph, Items items, const Rows& start, double work, int64_t enough,
                  uint64_t seed, const Budget& budget, InArray<int64_t> weights) {
                   return to_rows(unlocked([&] {
                       return items.search({copy_of<Graph>(graph), items, copy_of<Packing>(start),
                                            work, enough, seed, budget, view(weights)});
                   }));
               });
    module.def("cover_by_matching", [](const Rows& graph, InArray<int64_t> weights,
                                       const Rows& start, double work, const Budget& budget) {
        auto [packing, values, parents] = unlocked([&] {
            return cover_by_matching(copy_of<Graph>(graph), view(weights), copy_of<Packing>(start),
                                     work, budget);
        });
        return nb::make_tuple(to_rows(std::move(packing)), to_numpy(std::move(values)),
                              to_numpy(std::move(parents)));
    });
    module.def("grow_tiles", [](const Rows& graph, const Rows& bundles, InArray<Vertex> starts,
                                int64_t size) {
        return to_numpy(unlocked([&] {
            return grow_tiles(copy_of<Graph>(graph), copy_of<Packing>(bundles), view(starts), size);
        }));
    });
}

}  // namespace cyclepack
