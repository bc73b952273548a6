#include "bounds/tiles.h"

#include "bindings/arrays.h"
#include "heuristics/kept_annealing.h"

namespace cyclepack {

void bind_tiles(nb::module_& module) {
    module.attr("TILE_SCALE") = tile_scale;
    module.def("share_tiles",
               [](const Rows& rows, double width, int passes, int64_t enough, uint64_t seed,
                  const Budget& budget) -> nb::object {
                   auto found = unlocked([&] {
                       const Graph graph = copy_of<Graph>(rows);
                       const auto tiles = cover_with_tiles(graph, width, seed, budget);
                       return share_worths(tiles, graph.size(), passes, enough, budget);
                   });
                   if (!found) return nb::none();
                   return nb::make_tuple(found->bound, to_rows(std::move(found->tiles)),
                                         to_numpy(std::move(found->shares)),
                                         to_numpy(std::move(found->votes)));
               });
    module.def("anneal_kept",
               [](const Rows& graph, InArray<float> votes, InArray<Vertex> start, int64_t runs,
                  int64_t enough, uint64_t seed, const Budget& budget) {
                   return to_numpy(unlocked([&] {
                       return anneal_kept(copy_of<Graph>(graph), view(votes), view(start), runs,
                                          enough, seed, budget);
                   }));
               });
}

}  // namespace cyclepack
