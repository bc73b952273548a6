// Local search for degree deletion: keep a deleted vertex, in exchange for at most one other.
#include <numeric>

#include <numeric>

#include "engine/random.h"
#include "heuristics/search.h"

namespace cyclepack {
namespace {

class KeptSearch {
public:
    explicit KeptSearch(const Zone& zone)
        : zone_(zone),
          graph_(zone.graph),
          random_(zone.seed),
          kept_(graph_.size()),
          loads_(graph_.size()) {
        for (Vertex v : zone.start.vertices) set(v, true);
    }

    Packing run() {
        std::vector<Vertex> by_degree(graph_.size());
        std::iota(by_degree.begin(), by_degree.end(), 0);
        std::ranges::stable_sort(by_degree, {}, [&](Vertex v) { return graph_.degree(v); });
        for (Vertex v : by_degree) try_to_keep(v);
        work_ = 0;
        for (size_t step = 0; graph_.size() && work_ < zone_.work && count_ < zone_.enough;
             ++step) {
            if (step % 1024 == 0 && zone_.budget.expired()) break;
            exchange(Vertex(step % graph_.size()));
        }
        Packing packing;
        for (Vertex v = 0; v < graph_.size(); ++v)
            if (kept_[v]) packing.add({&v, 1});
        return packing;
    }

private:
    void set(Vertex v, bool kept) {
        int change = kept ? 1 : -1;
        kept_[v] = kept, count_ += change, work_ += graph_.degree(v);
        for (Vertex u : graph_[v]) loads_[u] += change;
    }

    bool try_to_keep(Vertex v) {
        if (kept_[v] || loads_[v] > 2) return false;
        work_ += graph_.degree(v);
        for (Vertex u : graph_[v])
            if (kept_[u] && loads_[u] == 2) return false;
        set(v, true);
        return true;
    }

    Vertex random_kept_neighbour(Vertex v) {
        uint32_t skipped = random_.below(loads_[v]);
        return *std::ranges::find_if(graph_[v], [&](Vertex u) { return kept_[u] && !skipped--; });
    }

    void exchange(Vertex v) {
        work_ += 2;
        if (kept_[v] || loads_[v] > 3 || try_to_keep(v)) return;
        Vertex leaving = random_kept_neighbour(v);
        if (loads_[v] < 3 && loads_[leaving] == 2 && random_.below(2))
            leaving = random_kept_neighbour(leaving);
        set(leaving, false);
        if (!try_to_keep(v)) return set(leaving, true);
        for (Vertex u : graph_[leaving]) try_to_keep(u);
    }

    const Zone& zone_;
    const Graph& graph_;
    Random random_;
    std::vector<uint8_t> kept_;
    std::vector<int32_t> loads_;  // Kept neighbours.
    int64_t count_ = 0;
    double work_ = 0;
};

}  // namespace

Packing search_kept_vertices(const Zone& zone) { return KeptSearch(zone).run(); }

}  // namespace cyclepack
