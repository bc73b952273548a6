// A ring plan under change.
#pragma once

#include <utility>

#include "rings/layout.h"

namespace cyclepack::rings {

struct Route {
    std::vector<Vertex> path;
    Amount gain = 0, load = 0, length = 0;
    int sites = 0;
    bool linked = true;
};

// A plan whose last changes can be undone.
class Plan {
public:
    Plan(const Layout& layout, const Aim& aim)
        : left(layout.room),
          route_of(layout.size(), -1),
          place(layout.size()),
          layout_(layout),
          aim_(aim) {}

    // An empty path removes the route, and the index -1 makes a new one.
    int32_t set(int32_t index, std::vector<Vertex> path) {
        if (index < 0) {
            while (!spare_.empty() && !routes[spare_.back()].path.empty()) spare_.pop_back();
            if (spare_.empty()) spare_.push_back(int32_t(routes.size())), routes.emplace_back();
            index = spare_.back();
        }
        Route before = lift(index);
        if (std::ranges::find(touched, index) == touched.end())
            touched.push_back(index), saved_.push_back(std::move(before));
        put(index, measured(std::move(path)));
        return index;
    }
    void commit() {
        for (int32_t index : touched)
            if (routes[index].path.empty() && (spare_.empty() || spare_.back() != index))
                spare_.push_back(index);
        touched.clear(), saved_.clear();
    }
    void undo() {
        for (int32_t index : touched) lift(index);
        for (size_t i = 0; i < touched.size(); ++i) put(touched[i], std::move(saved_[i]));
        commit();
    }
    bool holds(const Route& route) const {
        return route.linked && route.path.size() >= 3 && layout_.accepts(route.sites) &&
               route.load <= layout_.capacity && route.length <= layout_.perimeter;
    }
    Packing packing() const {
        Packing rings;
        for (const Route& route : routes)
            if (!route.path.empty()) rings.add(route.path);
        return rings;
    }

    std::vector<Route> routes;
    std::vector<int64_t> left;
    std::vector<int32_t> route_of, place, touched;
    Amount gain = 0;
    int64_t work = 0;

private:
    Route measured(std::vector<Vertex> path) {
        Route route{std::move(path)};
        if (route.path.empty()) return route;
        route.gain = aim_.of_ring;
        for (Vertex v : route.path) {
            route.gain += aim_.of_vertices[v], route.load += layout_.loads[v];
            route.sites += !layout_.is_gateway(v);
        }
        for (size_t i = 0; i < layout_.link_count(route.path); ++i) {
            const int64_t arc = layout_.arc(route.path[i], route.path[(i + 1) % route.path.size()]);
            if (arc < 0) route.linked = false;
            else route.gain -= layout_.costs[arc], route.length += layout_.lengths[arc];
        }
        work += 10 + 2 * int64_t(route.path.size());
        return route;
    }
    Route lift(int32_t index) {
        for (Vertex v : routes[index].path) ++left[v], route_of[v] = -1;
        gain -= routes[index].gain;
        return std::exchange(routes[index], {});
    }
    void put(int32_t index, Route route) {
        for (int32_t at = 0; Vertex v : route.path) {
            --left[v];
            if (!layout_.is_gateway(v)) route_of[v] = index, place[v] = at;
            ++at;
        }
        gain += route.gain, routes[index] = std::move(route);
    }

    const Layout& layout_;
    const Aim& aim_;
    std::vector<Route> saved_;
    std::vector<int32_t> spare_;
};

}  // namespace cyclepack::rings
