#include "model/subgraphs.h"

#include "bindings/arrays.h"

namespace cyclepack {

void bind_subgraphs(nb::module_& module) {
    module.def("component_labels", [](const Rows& graph) {
        return to_numpy(unlocked([&] { return component_labels(copy_of<Graph>(graph)); }));
    });
    module.def("breadth_first_order", [](const Rows& graph) {
        return to_numpy(unlocked([&] { return breadth_first_order(copy_of<Graph>(graph)); }));
    });
    module.def("join_pairs", [](Vertex count, InArray<Vertex> ends) {
        return to_rows(unlocked([&] { return join_pairs(count, view(ends)); }));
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

}  // namespace cyclepack
