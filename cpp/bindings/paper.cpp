#include "bindings/arrays.h"
#include "paper/cleaning.h"
#include "paper/kept_sets.h"
#include "paper/refined.h"
#include "paper/triangulation.h"

namespace cyclepack {

void bind_paper(nb::module_& module) {
    using Indices = InArray<int64_t>;
    using Reals = InArray<double>;

    module.def("regions", [](Indices twins, Indices colours) {
        return to_numpy(planar::regions(view(twins), view(colours)));
    });
    module.def("level_tree", [](Indices corners, Indices twins, size_t vertex_count, Reals lengths,
                                int64_t root) {
        auto tree =
            planar::level_tree({view(corners), view(twins)}, vertex_count, view(lengths), root);
        return nb::make_tuple(to_numpy(std::move(tree.levels)), to_numpy(std::move(tree.arrivals)),
                              to_numpy(std::move(tree.order)));
    });
    module.def("fundamental_cycles", [](Indices corners, Indices twins, Indices arrivals,
                                        Indices order, Reals weights, Reals balance, Reals costs,
                                        Reals rims) {
        auto cycles =
            planar::fundamental_cycles({view(corners), view(twins)}, view(arrivals), view(order),
                                       {view(weights), view(balance), view(costs), view(rims)});
        return nb::make_tuple(to_numpy(std::move(cycles.triangles)),
                              to_numpy(std::move(cycles.sizes)), to_numpy(std::move(cycles.sums)));
    });
    module.def("arcs_on_cycles", [](const Rows& graph, int length, InArray<bool> incomplete,
                                    const Budget& budget) {
        auto [arcs, cycles] = unlocked([&] {
            return arcs_on_cycles(copy_of<Graph>(graph), length, view(incomplete), budget);
        });
        return nb::make_tuple(to_numpy(std::move(arcs)), to_rows(std::move(cycles)));
    });
    module.def(
        "refined_program",
        [](const Rows& rows, InArray<int32_t> parents, InArray<int32_t> homes, int length, bool odd,
           int least_fan, bool exchange, double work, int64_t memory, const Budget& budget) {
            auto found = unlocked([&] {
                const Graph graph = copy_of<Graph>(rows);
                return refined::solve(
                    {graph, view(parents), view(homes), {length, odd}, least_fan, exchange},
                    {work, memory, budget});
            });
            return nb::make_tuple(int(found.ending), found.work, to_numpy(std::move(found.sizes)),
                                  to_rows(std::move(found.packing)));
        });
    module.def("largest_kept_set",
               [](const Rows& graph, int64_t most_steps, int64_t memory, const Budget& budget) {
                   auto kept = unlocked([&] {
                       return largest_kept_set(copy_of<Graph>(graph), most_steps, memory, budget);
                   });
                   return nb::make_tuple(kept.first, to_numpy(std::move(kept.vertices)), kept.steps,
                                         kept.states);
               });
}

}  // namespace cyclepack
