#include "paper/cleaning.h"

namespace cyclepack {
namespace {

// A search that takes too many steps keeps its edge, and too many such searches end the cleaning.
// The steps allowed grow with the graph, so for a fixed length and bounded degrees only graphs of
// bounded size are left unclean.
constexpr int64_t least_steps = 100'000;
constexpr int most_given_up = 300;

class Cleaner {
public:
    Cleaner(const Graph& graph, int length, std::span<const bool> incomplete)
        : graph_(graph),
          length_(length),
          incomplete_(incomplete),
          verdicts_(graph.targets.size(), unknown),
          distances_(graph.size(), length),
          on_path_(graph.size()),
          taken_(graph.size()) {}

    Cleaning run(const Budget& budget) {
        for (Vertex u = 0; u < graph_.size() && given_up_ < most_given_up; ++u) {
            if (budget.expired()) break;
            const auto first = verdicts_.begin() + graph_.offsets[u];
            if (std::count(first, first + graph_.degree(u), unknown) == 0) continue;
            const bool all_seen = measure_from(u);
            for (Vertex v : graph_[u])
                if (verdicts_[graph_.arc(u, v)] == unknown)
                    judge(u, v, !all_seen || may_close(u, v) ? kept : dropped);
            for (Vertex v : reached_) distances_[v] = length_;
        }
        for (auto& verdict : verdicts_) verdict = verdict != dropped;
        return {std::move(verdicts_), std::move(cycles_)};
    }

private:
    enum : uint8_t { dropped, kept, unknown };

    void judge(Vertex u, Vertex v, uint8_t verdict) {
        verdicts_[graph_.arc(u, v)] = verdicts_[graph_.arc(v, u)] = verdict;
    }

    // A cycle through the root stays within half its length. False if it may leave the graph.
    bool measure_from(Vertex root) {
        reached_ = {root}, distances_[root] = 0;
        for (size_t i = 0; i < reached_.size(); ++i) {
            const Vertex u = reached_[i];
            if (incomplete_[u]) return false;
            if (distances_[u] == length_ / 2) continue;
            for (Vertex v : graph_[u])
                if (distances_[v] == length_)
                    distances_[v] = distances_[u] + 1, reached_.push_back(v);
        }
        return true;
    }

    // Depth first over the paths that begin with this edge and can still get back in time.
    bool may_close(Vertex root, Vertex second) {
        std::vector<std::pair<Vertex, int64_t>> path;  // Each vertex with its next arc to try.
        auto push = [&](Vertex v) { path.emplace_back(v, graph_.offsets[v]), on_path_[v] = true; };
        push(root), push(second);
        int64_t steps = least_steps + graph_.size();
        while (path.size() > 1 && std::ssize(path) < length_ && --steps) {
            auto& [last, arc] = path.back();
            if (arc == graph_.offsets[last + 1]) {
                on_path_[last] = false, path.pop_back();
                continue;
            }
            const Vertex next = graph_.targets[arc];
            if (verdicts_[arc++] != dropped && !on_path_[next] &&
                std::ssize(path) + distances_[next] <= length_)
                push(next);
        }
        given_up_ += !steps;
        auto is_taken = [&](auto step) { return bool(taken_[step.first]); };
        if (std::ssize(path) == length_ && std::ranges::none_of(path, is_taken)) {
            for (auto [v, arc] : path) taken_[v] = true, cycles_.vertices.push_back(v);
            cycles_.end_item();
        }
        for (Vertex previous = path.back().first; auto [v, arc] : path) {
            if (std::ssize(path) == length_) judge(previous, v, kept);
            on_path_[v] = false, previous = v;
        }
        return path.size() > 1;
    }

    const Graph& graph_;
    const int length_;
    std::span<const bool> incomplete_;
    std::vector<uint8_t> verdicts_;
    std::vector<int32_t> distances_;  // From the root; `length_` where it is too far.
    std::vector<bool> on_path_, taken_;
    Packing cycles_;
    std::vector<Vertex> reached_;
    int given_up_ = 0;
};

}  // namespace

Cleaning arcs_on_cycles(const Graph& graph, int length, std::span<const bool> incomplete,
                        const Budget& budget) {
    return Cleaner(graph, length, incomplete).run(budget);
}

}  // namespace cyclepack
