#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/string.h>

#include "near.h"
#include "prices.h"
#include "rules.h"
#include "tiles.h"
#include "trees.h"

namespace nb = nanobind;
using namespace checker;

namespace {

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Ints = Array<int>;

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), array.size()};
}

template <class T>
auto copied(const std::vector<T>& values) {
    return nb::ndarray<nb::numpy, const T, nb::ndim<1>>(values.data(), {values.size()})
        .cast(nb::rv_policy::copy);
}

Graph graph_of(Array<int8_t> sight, Ints tails, Ints heads) {
    Graph graph(sight.size());
    std::ranges::copy(view(sight), graph.sight.begin());
    for (size_t i = 0; i < tails.size(); ++i)
        graph.rows[tails(i)].push_back(heads(i)), graph.rows[heads(i)].push_back(tails(i));
    for (auto& row : graph.rows) std::ranges::sort(row);
    return graph;
}

// Both directions of each edge, as u, v, u, v..., sorted.
auto arcs_of(const Graph& graph) {
    std::vector<int> arcs;
    for (int v = 0; v < graph.size(); ++v)
        for (int u : graph.rows[v]) arcs.push_back(v), arcs.push_back(u);
    return copied(arcs);
}

// Removes a part, and returns it. A cycle must not be able to leave it.
Graph take(Graph& graph, const Problem& problem, Ints vertices) {
    Graph part = graph.induced(view(vertices));
    for (int i = 0; i < part.size(); ++i)
        require(problem.deletion || part.degree(i) == graph.degree(vertices(i)),
                "an edge leaves the part");
    graph.remove(view(vertices));
    return part;
}

// The i-th listing is that of rows[i] in sets[i].
bool has_cheap_cycle(const Graph& graph, Problem& problem, Ints order, Array<Value> prices,
                     Value limit, Ints divisors, Ints sets, Ints rows) {
    Tariff tariff{view(prices), view(divisors), std::vector<std::vector<int>>(prices.size()),
                  limit};
    for (size_t i = 0; i < rows.size(); ++i) tariff.listed_in[rows(i)].push_back(sets(i));
    return CheapCycles(graph, problem, tariff).any(view(order));
}

NearPairs near_pairs(Array<double> rows, Ints labels, Ints names, size_t skipped, bool square) {
    std::vector<NearPairs::Point> points;
    for (size_t i = 0; i < names.size(); ++i)
        points.push_back({{rows(4 * i), rows(4 * i + 1), rows(4 * i + 2)},
                          rows(4 * i + 3),
                          labels(i),
                          names(i)});
    return {std::move(points), skipped, square};
}

}  // namespace

namespace checker {
void bind_plans(nb::module_&);
}

NB_MODULE(_checker, module) {
    nb::exception<Rejected>(module, "Rejected");
    nb::class_<Problem>(module, "Problem")
        .def(nb::init<bool, bool, bool, int, int, std::function<void()>>())
        .def_ro("stars_done", &Problem::stars_done);
    nb::class_<NearPairs>(module, "NearPairs")
        .def(nb::new_(&near_pairs))
        .def("more", [](NearPairs& pairs) { return copied(pairs.more()); });
    nb::class_<Graph>(module, "Graph")
        .def(nb::new_(&graph_of))
        .def("gone", [](const Graph& graph) { return copied(graph.gone); })
        .def("arcs", &arcs_of)
        .def("components", [](const Graph& graph) { return copied(graph.components()); })
        .def("take", &take)
        .def("reduce",
             [](Graph& graph, Problem& problem, const std::string& letters, Ints vertices) {
                 return Rules(graph, problem).apply(letters, view(vertices));
             })
        .def("solve_trees",
             [](Graph& graph, Problem& problem, Ints stars, Ints ranks, Ints joins, Value bonus,
                Array<Value> worth, Ints pools) {
                 const Plan plan{view(stars), view(ranks), view(joins)};
                 return solve_trees(graph, problem, plan, bonus, view(worth), view(pools));
             })
        .def("keep_regions",
             [](Graph& graph, Ints inner, int limit) { keep_regions(graph, view(inner), limit); })
        .def("has_cheap_cycle", &has_cheap_cycle)
        .def("most_kept", [](Graph& graph, Problem& problem, Ints tile, Array<Value> worth) {
            return most_kept(graph.induced(view(tile)), problem, view(worth));
        });
    bind_plans(module);
    module.attr("SHORT_CYCLE") = CheapCycles::short_cycle;
}
