// Graphs and packings cross over as pairs of arrays: offsets, and vertices.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.h"
#include "bounds/prices.h"
#include "reduce/blocks.h"
#include "reduce/reduce.h"
#include "search/search.h"
#include "subgraphs.h"
#include "tables/batch.h"

namespace cyclepack {
namespace {

using Rows = std::pair<InArray<int64_t>, InArray<Vertex>>;

template <class Lists>
Lists copy_of(const Rows& rows) {
    auto offsets = view(rows.first);
    auto vertices = view(rows.second);
    return {{offsets.begin(), offsets.end()}, {vertices.begin(), vertices.end()}};
}

template <class Lists>
nb::tuple to_rows(Lists lists) {
    auto& [offsets, vertices] = lists;
    return nb::make_tuple(to_numpy(std::move(offsets)), to_numpy(std::move(vertices)));
}

void bind_batch(nb::module_& module) {
    using Unlocked = nb::call_guard<nb::gil_scoped_release>;
    nb::class_<Batch>(module, "Batch")
        .def(
            "__init__",
            [](Batch* batch, const Rows& graph, int threads, Vertex pools, Problem problem) {
                const Vertex first_pool = Vertex(graph.first.size()) - 1 - 2 * pools;
                unlocked([&] {
                    new (batch)
                        Batch(copy_of<Graph>(graph), first_pool, CostModel(problem), threads);
                });
            },
            nb::arg(), nb::arg(), nb::arg("pools") = 0, nb::arg("problem") = Problem("cycles", 3))
        .def("labels", [](const Batch& batch) { return to_numpy(batch.labels); })
        .def("costs", [](const Batch& batch) { return to_numpy(batch.costs()); })
        .def("largest_boundary", &Batch::largest_boundary)
        .def("plan_by_min_fill", &Batch::plan_by_min_fill, Unlocked())
        .def("anneal", &Batch::anneal, nb::arg(), nb::arg(), nb::arg(), nb::arg("reorder") = false,
             Unlocked())
        .def("plan_by_order",
             [](Batch& batch, InArray<Vertex> order, const Budget& budget) {
                 unlocked([&] { batch.plan_by_order(view(order), budget); });
             })
        .def("slice",
             [](const Batch& batch, InArray<double> most, InArray<float> reluctance) {
                 return to_numpy(
                     unlocked([&] { return batch.slice(view(most), view(reluctance)); }));
             })
        .def("solve", [](const Batch& batch, Problem problem, Value scale, InArray<Value> prices,
                         InArray<double> effort, int64_t memory, const Budget& budget) {
            auto [outcomes, values, work, packing] = unlocked([&] {
                return batch.solve(problem, scale, view(prices), view(effort), memory, budget);
            });
            return nb::make_tuple(to_numpy(std::move(outcomes)), to_numpy(std::move(values)),
                                  to_numpy(std::move(work)), to_rows(std::move(packing)));
        });
}

void bind_reductions(nb::module_& module) {
    module.def("reduce", [](const Rows& graph, InArray<bool> incomplete, Problem problem,
                            const std::vector<std::string>& rules, const Budget& budget) {
        auto [rest, vertices, taken, bypasses] = unlocked([&] {
            return reduce(copy_of<Graph>(graph), view(incomplete), problem, rules, budget);
        });
        return nb::make_tuple(to_rows(std::move(rest)), to_numpy(std::move(vertices)),
                              to_rows(std::move(taken)), to_numpy(std::move(bypasses)));
    });
    module.def("undo_bypasses", [](const Rows& packing, InArray<Vertex> bypasses, Vertex count) {
        return to_rows(unlocked(
            [&] { return undo_bypasses(copy_of<Packing>(packing), view(bypasses), count); }));
    });
    module.def("block_sizes", [](const Rows& rows) {
        return to_numpy(unlocked([&] { return largest_block_sizes(copy_of<Graph>(rows)); }));
    });
}

void bind_subgraphs(nb::module_& module) {
    module.def("component_labels", [](const Rows& graph) {
        return to_numpy(unlocked([&] { return component_labels(copy_of<Graph>(graph)); }));
    });
    module.def("keep_arcs", [](const Rows& graph, InArray<bool> kept) {
        if (kept.size() != graph.second.size())
            throw std::invalid_argument("one flag for each arc");
        return to_rows(
            unlocked([&] { return keep_arcs(view(graph.first), view(graph.second), view(kept)); }));
    });
    module.def("keep_within", [](const Rows& graph, InArray<bool> chosen) {
        if (chosen.size() + 1 != graph.first.size())
            throw std::invalid_argument("one flag for each vertex");
        return to_rows(unlocked(
            [&] { return keep_within(view(graph.first), view(graph.second), view(chosen)); }));
    });
    module.def("induce", [](const Rows& graph, InArray<Vertex> vertices) {
        return to_rows(unlocked(
            [&] { return induce(view(graph.first), view(graph.second), view(vertices)); }));
    });
}

void bind_search_and_bounds(nb::module_& module) {
    module.def("local_search",
               [](const Rows& graph, Problem problem, const Rows& start, double work,
                  int64_t enough, uint64_t seed, int threads, const Budget& budget) {
                   return to_rows(unlocked([&] {
                       return local_search(copy_of<Graph>(graph), problem, copy_of<Packing>(start),
                                           work, enough, seed, threads, budget);
                   }));
               });
    module.def("grow_tiles", [](const Rows& graph, const Rows& bundles, InArray<Vertex> starts,
                                int64_t size) {
        return to_numpy(unlocked([&] {
            return grow_tiles(copy_of<Graph>(graph), copy_of<Packing>(bundles), view(starts), size);
        }));
    });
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

}  // namespace

void bind_engines(nb::module_& module) {
    nb::class_<Problem>(module, "Problem").def(nb::init<const std::string&, int>());
    bind_subgraphs(module);
    bind_batch(module);
    bind_reductions(module);
    bind_search_and_bounds(module);
}

}  // namespace cyclepack
