// What the refined program remembers of a partial packing: the ends of its open paths.
// docs/paper-proof.md shows that each rule here keeps the optimum.
#pragma once

#include <compare>
#include <map>
#include <utility>

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack::refined {

// A vertex or, from the number of vertices on, "some vertex of this leaf".
using Label = int32_t;
// A link in one direction. Arc a ^ 1 is its reverse.
using Arc = int32_t;

struct Cycles {
    int length;  // 0 for any.
    bool odd;

    int least() const { return std::max(length, 3); }
    bool chordless() const { return length <= 3; }
    // As much of a number of vertices as a signature must tell.
    int told(int count) const { return length ? count : odd ? count % 2 : 0; }
    bool accepts(int count) const { return length ? count == length : !odd || count % 2; }
};

struct Path {
    Arc first, second;  // By which it leaves the piece, in order.
    int32_t count;      // Of its inner vertices, as far as it is told.

    auto operator<=>(const Path&) const = default;
};

// Thrown when a turn is over.
enum class Ending : int8_t { solved, out_of_work, out_of_memory, stopped };

class Meter {
public:
    Meter(double most_work, int64_t memory, const Budget& budget)
        : most_work_(most_work), memory_(memory), budget_(budget) {}

    void spend(size_t steps) {
        if ((work_ += int64_t(steps)) < next_look_) return;
        if (double(work_) > most_work_) throw Ending::out_of_work;
        if (budget_.expired()) throw Ending::stopped;
        next_look_ = work_ + (1 << 14);
    }
    void hold(int64_t bytes) {
        if ((memory_ -= bytes) < 0 && bytes > 0) throw Ending::out_of_memory;
    }
    // Makes room for `more` entries, and books it before it is taken.
    template <class T>
    void grow(std::vector<T>& values, size_t more) {
        if (values.size() + more <= values.capacity()) return;
        const int64_t before = bytes(values);
        const size_t capacity = 2 * values.capacity() + more;
        hold(int64_t(capacity * sizeof(T)));
        values.reserve(capacity);
        hold(-before);
    }
    template <class T>
    void release(std::vector<T>& values) {
        hold(-bytes(values));
        std::vector<T>().swap(values);
    }
    int64_t work() const { return work_; }

private:
    template <class T>
    static int64_t bytes(const std::vector<T>& values) {
        return int64_t(values.capacity() * sizeof(T));
    }

    double most_work_;
    int64_t memory_, work_ = 0, next_look_ = 0;
    const Budget& budget_;
};

// The edges between leaves, as links. A fan is the edges from one vertex into a larger leaf, if
// there are two or more, and `least_fan`. They are one link, since only that leaf needs to tell
// them apart. Any other edge is a link of its own.
class Links {
public:
    Links(const Graph& graph, std::span<const int32_t> homes, size_t node_count, int least_fan,
          Cycles cycles);

    Label inner(Arc arc) const { return ends_[arc]; }
    Label outer(Arc arc) const { return ends_[arc ^ 1]; }
    bool is_vertex(Label label) const { return label < graph_.size(); }
    int32_t leaf(Label label) const {
        return is_vertex(label) ? homes_[label] : label - graph_.size();
    }
    // The vertices that may be an arc's inner end, sorted.
    std::span<const Vertex> choices(Arc arc) const {
        return is_vertex(inner(arc)) ? std::span<const Vertex>(&ends_[arc], 1) : fans_[arc / 2];
    }
    // Whether all neighbours of a vertex outside the nodes from `begin` to `end` are in them.
    bool stranded(Label x, int32_t begin, int32_t end) const {
        return is_vertex(x) && begin <= reach_[x].first && reach_[x].second < end;
    }

    // The vertices within `most` steps of x that avoid a leaf, each with its distance.
    std::map<Vertex, int> distances(Vertex x, int32_t avoided, int most, Meter& meter) const;

    // Whether a path can be part of a cycle that counts, with no chord if none is needed.
    bool may_close(Path path) const;
    // Whether paths that each may close can do so together.
    bool fit(std::span<const Path> paths) const;

    const Cycles cycles;
    std::vector<std::vector<Vertex>> members;  // Of each leaf.
    std::vector<std::vector<Arc>> exits;       // Of each leaf.

private:
    // For labels that stand for two different vertices. False if it is not known.
    bool joined(Label a, Label b) const {
        return leaf(a) == leaf(b) || (is_vertex(a) && is_vertex(b) && graph_.adjacent(a, b));
    }
    bool closed_by_an_edge(Path path) const;

    const Graph& graph_;
    std::span<const int32_t> homes_;
    std::vector<Label> ends_;
    Packing fans_;                                    // By link.
    std::vector<std::pair<int32_t, int32_t>> reach_;  // The first and last leaf of a neighbour.
    mutable std::vector<int8_t> degrees_;             // Scratch, by vertex.
    mutable std::vector<Label> reached_from_;
};

}  // namespace cyclepack::refined
