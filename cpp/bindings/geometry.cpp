#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.h"
#include "geometry/links.h"
#include "geometry/pairs.h"
#include "geometry/rows.h"
#include "geometry/thinning.h"

namespace cyclepack {
namespace {

using namespace geometry;

std::vector<Site> sites_from(std::span<const double> coordinates, size_t dimensions,
                             std::span<const double> reaches, std::span<const int32_t> ranks) {
    if (coordinates.size() != dimensions * reaches.size())
        throw std::invalid_argument("each site needs its coordinates and its reach");
    if (!ranks.empty() && ranks.size() != reaches.size())
        throw std::invalid_argument("ranks must be one a point, or none");
    std::vector<Site> sites(reaches.size());
    for (size_t v = 0; v < sites.size(); ++v) {
        std::copy_n(coordinates.begin() + dimensions * v, dimensions, sites[v].at.begin());
        sites[v].at[Site::reach] = reaches[v];
        sites[v].position = static_cast<int32_t>(v);
        sites[v].rank = ranks.empty() ? 0 : ranks[v];
        if (!std::ranges::all_of(sites[v].at, [](double x) { return std::abs(x) < 1e150; }))
            throw std::invalid_argument("coordinates and reaches must be finite");
    }
    return sites;
}

SiteTree planar_tree(InArray<double> points, InArray<double> sizes, InArray<double> reaches,
                     bool square, const std::string& numerator, const std::string& denominator,
                     std::optional<Written> written, const Budget& budget, InArray<int32_t> ranks) {
    if (sizes.size() != 0 && sizes.size() != reaches.size())
        throw std::invalid_argument("sizes must be one a point, or none");
    Decimals decimals(view(points), view(sizes), written.value_or(nullptr), square, numerator,
                      denominator);
    auto rule = std::make_shared<Rule>(square ? Space::squares : Space::disks, std::move(decimals));
    nb::gil_scoped_release release;
    return {sites_from(view(points), 2, view(reaches), view(ranks)), rule, budget};
}

SiteTree sphere_tree(InArray<double> vectors, InArray<double> angles, const Budget& budget,
                     InArray<int32_t> ranks) {
    auto rule = std::make_shared<Rule>(Space::sphere, std::nullopt);
    nb::gil_scoped_release release;
    return {sites_from(view(vectors), 3, view(angles), view(ranks)), rule, budget};
}

OutArray<int32_t> positions(const SiteTree& tree) {
    std::vector<int32_t> result(tree.sites.size());
    std::ranges::transform(tree.sites, result.begin(), &Site::position);
    return to_numpy(std::move(result));
}

nb::object list_edges(SiteTree& tree, int64_t most, bool by_position) {
    auto listing = unlocked([&] { return list_pairs(tree, most, by_position); });
    if (!listing) return nb::none();
    return nb::make_tuple(to_numpy(std::move(listing->offsets)),
                          to_numpy(std::move(listing->targets)), listing->census);
}

// For each two numbers in a row, 1 if their sites are joined.
OutArray<uint8_t> joined(SiteTree& tree, InArray<int32_t> pairs) {
    return to_numpy(unlocked([&] {
        std::vector<uint8_t> answers;
        for (size_t i = 0; i + 1 < pairs.size(); i += 2) {
            const Site &p = tree.sites.at(view(pairs)[i]), &q = tree.sites.at(view(pairs)[i + 1]);
            answers.push_back(tree.rule->judge(p, q) == Verdict::joined);
        }
        return answers;
    }));
}

// Each column is an array of doubles or a list of bytes.
std::string rows_of(const std::vector<std::string>& pieces, nb::list given,
                    const std::string& absent) {
    std::vector<Column> columns;
    const size_t count = nb::len(nb::object(given[0]));
    for (nb::handle column : given) {
        if (nb::len(column) != count) throw std::invalid_argument("columns differ in length");
        if (!nb::isinstance<nb::list>(column)) {
            columns.emplace_back(view(nb::cast<InArray<double>>(column, false)));
            continue;
        }
        std::vector<std::string_view> texts;
        for (nb::handle item : column) {
            const auto text = nb::cast<nb::bytes>(item);
            texts.emplace_back(text.c_str(), text.size());
        }
        columns.emplace_back(std::move(texts));
    }
    return format_rows(pieces, columns, count, absent);
}

}  // namespace

void bind_geometry(nb::module_& module) {
    using Unlocked = nb::call_guard<nb::gil_scoped_release>;
    nb::exception<Expired>(module, "SearchExpired");

    nb::class_<Census>(module, "Census")
        .def_ro("edges", &Census::edges)
        .def_ro("near_misses", &Census::near_misses)
        .def_ro("first_miss", &Census::first_miss);

    nb::class_<SiteTree>(module, "SiteTree")
        .def("positions", &positions)
        .def("cells", [](const SiteTree& tree) { return to_numpy(tree.cells); })
        .def("count_edges", &count_pairs, Unlocked())
        .def("list_edges", &list_edges)
        .def(
            "choose_spare",
            [](SiteTree& tree, int32_t keep, int32_t ring, const SiteTree* outsiders) {
                return to_numpy(
                    unlocked([&] { return choose_spare(tree, keep, ring, outsiders); }));
            },
            nb::arg(), nb::arg(), nb::arg().none())
        .def("joined", &joined)
        .def("nearest",
             [](SiteTree& tree, int most) {
                 return to_rows(unlocked([&] { return Links(tree, {}).nearest(most); }));
             })
        .def("touching",
             [](const SiteTree& tree, SiteTree& other) {
                 return to_numpy(unlocked([&] { return touching(tree, other); }));
             })
        .def(
            "subset",
            [](const SiteTree& tree, InArray<int32_t> numbers) {
                return unlocked([&] { return tree.subset(view(numbers)); });
            },
            nb::keep_alive<0, 1>());

    // A tree goes on reading the points, the sizes and the budget.
    module.def("planar_tree", &planar_tree, nb::arg().noconvert(), nb::arg().noconvert(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
               nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(), nb::keep_alive<0, 8>());
    module.def("sphere_tree", &sphere_tree, nb::keep_alive<0, 3>());
    module.def("format_rows", &rows_of);
}

}  // namespace cyclepack
