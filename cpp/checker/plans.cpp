// The bindings for ring plans. Python has checked the ranges of all numbers.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "plan_cases.h"
#include "plan_reach.h"

namespace nb = nanobind;

namespace checker {
namespace {

// The arrays stay alive as fields of `from`, and must have exactly this type.
template <class T>
std::span<const T> array(nb::handle from, const char* name) {
    using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
    const auto found = nb::cast<Array>(from.attr(name), false);
    return {found.data(), found.size()};
}

template <class T>
T number(nb::handle from, const char* name) {
    return nb::cast<T>(from.attr(name));
}

Sites sites_of(nb::handle part) {
    Sites sites{{},
                number<int>(part, "site_count"),
                array<Value>(part, "loads"),
                array<Value>(part, "room"),
                array<int>(part, "steps"),
                number<int>(part, "most_steps"),
                number<Value>(part, "capacity"),
                number<Value>(part, "perimeter"),
                number<bool>(part, "returns"),
                number<bool>(part, "crosses"),
                number<bool>(part, "gateways_are_rows")};
    sites.links.resize(sites.room.size());
    const Vertices tails = array<int>(part, "tails"), heads = array<int>(part, "heads");
    const Values costs = array<Value>(part, "costs"), lengths = array<Value>(part, "lengths");
    for (size_t i = 0; i < tails.size(); ++i) {
        sites.links[tails[i]].push_back({heads[i], costs[i], lengths[i]});
        sites.links[heads[i]].push_back({tails[i], costs[i], lengths[i]});
    }
    for (auto& row : sites.links) std::ranges::sort(row, {}, &Link::to);
    return sites;
}

// `total` is the price of all capacities. A plan gains that at most, less what its rings lose.
void check_ring_prices(nb::handle part, Problem& problem, nb::handle line, Value total, Value bound,
                       nb::handle tree) {
    const Sites sites = sites_of(part);
    Gains gains{array<Value>(line, "gains"),  number<Value>(line, "ring_gain"),
                number<bool>(line, "costed"), array<Value>(line, "prices"),
                array<int>(line, "divisors"), {}};
    const Vertices members = array<int>(line, "members"), sizes = array<int>(line, "sizes");
    gains.listed_in.resize(gains.prices.size());
    for (size_t set = 0, i = 0; set < sizes.size(); ++set)
        for (int k = 0; k < sizes[set]; ++k) gains.listed_in[members[i++]].push_back(int(set));
    require(RingLister(sites, gains, problem, 0).list(1).empty(), "a ring gains more than it pays");
    if (total <= bound) return;
    require(!tree.is_none(), "the prices add up to more than the bound");

    CaseFollower follower(RingLister(sites, gains, problem, bound - total).list(SIZE_MAX),
                          sites.room, problem);
    for (size_t set = 0, i = 0; set < sizes.size(); i += sizes[set++])
        follower.add_set(members.subspan(i, sizes[set]), gains.divisors[set]);
    follower.follow(
        {array<int>(tree, "set_counts"), array<int>(tree, "sizes"), array<int>(tree, "members"),
         array<int>(tree, "divisors"), array<int>(tree, "price_counts"), array<int>(tree, "priced"),
         array<Value>(tree, "prices"), array<int>(tree, "splits"), array<int>(tree, "thresholds")},
        bound);
}

}  // namespace

void bind_plans(nb::module_& module) {
    using Ints = nb::ndarray<const int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
    module.def("on_cycles_through_zero", [](int count, Ints tails, Ints heads) {
        const auto found = on_cycles_through_zero(count, {tails.data(), tails.size()},
                                                  {heads.data(), heads.size()});
        return nb::bytes(found.data(), found.size());
    });
    module.def("check_ring_prices", &check_ring_prices, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg().none());
}

}  // namespace checker
