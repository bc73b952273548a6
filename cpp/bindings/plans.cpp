#include <nanobind/stl/optional.h>

#include "bindings/arrays.h"
#include "plans/shorten.h"

namespace cyclepack {

void bind_plans(nb::module_& module) {
    module.def(
        "shorten",
        [](const geometry::SiteTree& tree, const Rows& rings, Items items, InArray<int64_t> weights,
           std::optional<Rows> blocked, uint64_t seed) {
            return to_rows(unlocked([&] {
                const Graph cut = blocked ? copy_of<Graph>(*blocked) : Graph();
                return plans::shorten(tree, copy_of<Packing>(rings), items, view(weights),
                                      blocked ? &cut : nullptr, seed);
            }));
        },
        nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace cyclepack
