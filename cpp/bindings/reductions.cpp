#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.h"
#include "reduce/blocks.h"
#include "reduce/reduce.h"

namespace cyclepack {

void bind_reductions(nb::module_& module) {
    module.def("reduce", [](const Rows& graph, InArray<bool> incomplete, Items items,
                            const std::vector<std::string>& rules, const Budget& budget) {
        auto [rest, vertices, moves, moved] = unlocked(
            [&] { return reduce(copy_of<Graph>(graph), view(incomplete), items, rules, budget); });
        return nb::make_tuple(to_rows(std::move(rest)), to_numpy(std::move(vertices)),
                              to_numpy(std::move(moves)), to_rows(std::move(moved)));
    });
    module.def("undo_bypasses", [](const Rows& packing, InArray<Vertex> bypasses, Vertex count) {
        return to_rows(unlocked(
            [&] { return undo_bypasses(copy_of<Packing>(packing), view(bypasses), count); }));
    });
    module.def("cut_vertices", [](const Rows& rows) {
        return to_numpy(unlocked([&] { return cut_vertices(copy_of<Graph>(rows)); }));
    });
    module.def("block_sizes", [](const Rows& rows) {
        return to_numpy(unlocked([&] { return largest_block_sizes(copy_of<Graph>(rows)); }));
    });
}

}  // namespace cyclepack
