#include "bindings/arrays.h"
#include "dp/batch.h"

namespace cyclepack {

void bind_dp(nb::module_& module) {
    using Unlocked = nb::call_guard<nb::gil_scoped_release>;
    nb::class_<Batch>(module, "Batch")
        .def(
            "__init__",
            [](Batch* batch, const Rows& graph, Items items, Vertex pools) {
                const Vertex first_pool =
                    Vertex(graph.first.size()) - 1 - items.cost_model.pool_size * pools;
                unlocked([&] { new (batch) Batch(copy_of<Graph>(graph), first_pool, items); });
            },
            nb::arg(), nb::arg(), nb::arg("pools") = 0)
        .def("labels", [](const Batch& batch) { return to_numpy(batch.labels); })
        .def("costs", [](const Batch& batch) { return to_numpy(batch.costs()); })
        .def("largest_boundary", &Batch::largest_boundary)
        .def("build_by_min_fill", &Batch::build_by_min_fill, Unlocked())
        .def("anneal", &Batch::anneal, nb::arg(), nb::arg(), nb::arg(), nb::arg("reorder") = false,
             Unlocked())
        .def("build_by_order",
             [](Batch& batch, InArray<Vertex> order, const Budget& budget) {
                 unlocked([&] { batch.build_by_order(view(order), budget); });
             })
        .def("build_as_listed",
             [](Batch& batch, InArray<Vertex> stars, InArray<int32_t> ranks,
                InArray<int32_t> joins) {
                 unlocked([&] {
                     batch.build_as_listed({vector_of(stars), vector_of(ranks), vector_of(joins)});
                 });
             })
        .def("slice",
             [](const Batch& batch, InArray<double> most, InArray<float> reluctance) {
                 return to_numpy(
                     unlocked([&] { return batch.slice(view(most), view(reluctance)); }));
             })
        .def("list_trees",
             [](const Batch& batch, InArray<bool> wanted, InArray<Vertex> names) {
                 auto [stars, ranks, joins] =
                     unlocked([&] { return batch.list_trees(view(wanted), view(names)); });
                 return nb::make_tuple(to_numpy(std::move(stars)), to_numpy(std::move(ranks)),
                                       to_numpy(std::move(joins)));
             })
        .def("solve", [](const Batch& batch, Value scale, InArray<Value> prices,
                         InArray<double> effort, int64_t memory, const Budget& budget) {
            auto [outcomes, values, work, largest, states, packing] = unlocked(
                [&] { return batch.solve(scale, view(prices), view(effort), memory, budget); });
            return nb::make_tuple(to_numpy(std::move(outcomes)), to_numpy(std::move(values)),
                                  to_numpy(std::move(work)), to_numpy(std::move(largest)),
                                  to_numpy(std::move(states)), to_rows(std::move(packing)));
        });
}

}  // namespace cyclepack
