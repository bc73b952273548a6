#include <nanobind/stl/tuple.h>

#include "bindings/arrays.h"
#include "bounds/relaxation.h"
#include "rings/links_bound.h"
#include "rings/part_game.h"
#include "rings/pricing.h"
#include "rings/reach.h"
#include "rings/rebuilding.h"
#include "rings/windows.h"

namespace cyclepack {
namespace {

using namespace rings;

// The arguments are the dataclasses of the same names in Python, read field by field.
template <class T>
T field(nb::handle from, const char* name) {
    return nb::cast<T>(from.attr(name));
}

template <class T>
std::vector<T> listed(const InArray<T>& array) {
    return {array.data(), array.data() + array.size()};
}

template <class T>
std::vector<T> array(nb::handle from, const char* name) {
    return listed(field<InArray<T>>(from, name));
}

template <class Lists>
Lists lists_in(nb::handle from) {
    return copy_of<Lists>(field<Rows>(from, "rows"));
}

Layout layout_in(nb::handle from) {
    const nb::object rules = from.attr("rules");
    return {lists_in<Graph>(from.attr("graph")), field<Vertex>(from, "site_count"),
            array<Amount>(from, "costs"),        array<Amount>(from, "lengths"),
            array<Amount>(from, "loads"),        array<int64_t>(from, "room"),
            field<Amount>(rules, "capacity"),    field<Amount>(rules, "perimeter"),
            field<int>(rules, "least"),          field<int>(from, "most"),
            field<bool>(rules, "odd"),           field<bool>(rules, "returns"),
            field<bool>(rules, "crosses"),       field<bool>(rules, "limited"),
            array<int32_t>(from, "steps"),       field<int>(from, "most_steps")};
}

Aim aim_in(nb::handle from) {
    return {array<Amount>(from, "of_vertices"), field<Amount>(from, "of_ring"),
            field<bool>(from, "costed")};
}

Sets sets_in(nb::handle from, std::vector<int64_t> room) {
    return {lists_in<Packing>(from.attr("members")), array<int32_t>(from, "divisors"),
            std::move(room)};
}

Prices prices_in(nb::handle from, const Layout& layout) {
    return {sets_in(from.attr("sets"), layout.room), array<Amount>(from, "of_rows")};
}

void bind_prices(nb::module_& module) {
    module.def("price_rings", [](nb::handle part, nb::handle aimed, nb::handle priced,
                                 int64_t patience, const Budget& budget) {
        const Layout layout = layout_in(part);
        const Aim aim = aim_in(aimed);
        const Prices prices = prices_in(priced, layout);
        Pricing found = unlocked([&] { return price(layout, aim, prices, patience, budget); });
        return nb::make_tuple(to_numpy(std::move(found.rises)), to_rows(std::move(found.rings)),
                              to_rows(std::move(found.walks)), found.proven, found.work);
    });
    module.def("bound_by_links", [](nb::handle part, nb::handle aimed, InArray<Amount> prices,
                                    Amount reached, int64_t allowance, const Budget& budget) {
        const Layout layout = layout_in(part);
        const Aim aim = aim_in(aimed);
        LinksBound found = unlocked([&] {
            return bound_by_links(layout, aim, listed(prices), reached, allowance, budget);
        });
        return nb::make_tuple(to_numpy(std::move(found.prices)), found.bound, found.work);
    });
    module.def("ring_end_game", [](nb::handle part, nb::handle aimed, nb::handle priced,
                                   Amount reached, Amount tolerance, size_t most_rings,
                                   int64_t allowance, uint64_t seed, const Budget& budget) {
        const Layout layout = layout_in(part);
        const Aim aim = aim_in(aimed);
        const Prices prices = prices_in(priced, layout);
        Packing chosen;
        Verdict verdict = unlocked([&] {
            return play_part(layout, aim, prices, reached, tolerance, most_rings, allowance, seed,
                             budget, chosen);
        });
        Cases& cases = verdict.cases;
        const auto proof = nb::make_tuple(
            to_numpy(std::move(cases.set_counts)), to_rows(std::move(cases.sets.members)),
            to_numpy(std::move(cases.sets.divisors)), to_rows(std::move(cases.priced)),
            to_numpy(std::move(cases.prices)), to_numpy(std::move(cases.splits)),
            to_numpy(std::move(cases.thresholds)));
        return nb::make_tuple(to_rows(std::move(chosen)), verdict.reached, verdict.proven, proof,
                              verdict.work);
    });
}

// As relax and violated_sets in bounds.cpp, where a vertex may have room for several rings.
void bind_program(nb::module_& module) {
    module.def("relax_rings",
               [](const Rows& rings, InArray<float> gains, nb::handle given, InArray<int64_t> room,
                  InArray<float> shares, InArray<double> prices, int sweeps, double stiffness,
                  const Budget& budget) {
                   Fractions fractions{listed(shares), listed(prices), {}};
                   const Sets sets = sets_in(given, listed(room));
                   unlocked([&] {
                       relax(copy_of<Packing>(rings), view(gains), sets,
                             std::vector<float>(room.size()), fractions, sweeps, stiffness, budget);
                   });
                   return nb::make_tuple(to_numpy(std::move(fractions.shares)),
                                         to_numpy(std::move(fractions.prices)),
                                         to_numpy(std::move(fractions.margins)), fractions.work);
               });
    module.def("cut_rings", [](const Rows& rings, InArray<float> shares, nb::handle given,
                               InArray<int64_t> room, InArray<bool> usable, InArray<Vertex> centres,
                               int size, int divisor, uint64_t seed, const Budget& budget) {
        const Sets sets = sets_in(given, listed(room));
        Violations found = unlocked([&] {
            return violated_sets(copy_of<Packing>(rings), view(shares), sets, view(usable),
                                 view(centres), size, divisor, seed, budget);
        });
        return nb::make_tuple(to_rows(std::move(found.sets.members)),
                              to_numpy(std::move(found.excesses)), found.work);
    });
}

void bind_search(nb::module_& module) {
    module.def("twice_reached", [](const Rows& graph, Vertex site_count) {
        return to_numpy(unlocked([&] { return twice_reached(copy_of<Graph>(graph), site_count); }));
    });
    module.def("rebuild_rings", [](nb::handle part, nb::handle aimed, const Rows& plan, double heat,
                                   int64_t allowance, uint64_t seed, const Budget& budget) {
        const Layout layout = layout_in(part);
        const Aim aim = aim_in(aimed);
        Rebuilt found = unlocked([&] {
            return rebuild(layout, aim, copy_of<Packing>(plan), heat, allowance, seed, budget);
        });
        return nb::make_tuple(to_rows(std::move(found.plan)), found.work);
    });
    module.def("ring_windows", [](nb::handle part, const Rows& rings, nb::handle priced_aim,
                                  nb::handle priced, nb::handle sought_aim, nb::handle rank_aim,
                                  nb::handle given, int64_t allowance, uint64_t seed,
                                  const Budget& budget) {
        const Layout layout = layout_in(part);
        const Aim aim = aim_in(priced_aim), sought = aim_in(sought_aim), rank = aim_in(rank_aim);
        const Prices prices = prices_in(priced, layout);
        Windows windows{lists_in<Graph>(given.attr("guide")), array<float>(given, "promise"),
                        array<float>(given, "failures"),      field<int>(given, "least_size"),
                        field<int>(given, "most_size"),       field<int64_t>(given, "patience"),
                        field<Amount>(given, "tolerance")};
        auto plan = copy_of<Packing>(rings);
        const int64_t work = unlocked([&] {
            return improve_windows(layout, plan, aim, prices, sought, rank, windows, allowance,
                                   seed, budget);
        });
        return nb::make_tuple(to_rows(std::move(plan)), to_numpy(std::move(windows.failures)),
                              work);
    });
}

}  // namespace

void bind_rings(nb::module_& module) {
    bind_prices(module), bind_program(module), bind_search(module);
}

}  // namespace cyclepack
