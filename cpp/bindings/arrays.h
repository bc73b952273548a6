// Passing arrays between NumPy and C++ without copying.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>

#include <span>
#include <vector>

#include "model/graph.h"

namespace cyclepack {

namespace nb = nanobind;

template <class T>
using InArray = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
using OutArray = nb::ndarray<nb::numpy, T, nb::ndim<1>>;

template <class T>
std::span<const T> view(const InArray<T>& array) {
    return {array.data(), array.size()};
}

template <class T>
std::vector<T> vector_of(const InArray<T>& array) {
    return {array.data(), array.data() + array.size()};
}

// Needs the GIL.
template <class T>
OutArray<T> to_numpy(std::vector<T> values) {
    auto* owned = new std::vector<T>(std::move(values));
    nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return OutArray<T>(owned->data(), {owned->size()}, owner);
}

// Runs `work` with the GIL released.
template <class Work>
auto unlocked(Work work) {
    nb::gil_scoped_release release;
    return work();
}

// Graphs and packings cross over as pairs of arrays: offsets, and vertices.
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

}  // namespace cyclepack
