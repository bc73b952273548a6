#include "paper/refined.h"

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>

#include "paper/leaves.h"
#include "paper/state_table.h"

namespace cyclepack::refined {
namespace {

// A table's paths as seen from the seam, which is the links to its sibling.
class SeamView {
public:
    // The end of a path on the seam, and where that path leads.
    struct End {
        int32_t link;
        int32_t onward;  // Another end's place on the seam, or the complement of an open arc.
        int32_t count;
    };

    template <class OnSeam>
    SeamView(const Table& table, OnSeam on_seam, Meter& meter) : meter_(meter) {
        std::vector<std::pair<int32_t, int32_t>> found;  // Each link, with its path and end.
        std::vector<int32_t> places;
        meter.grow(begins_, table.size() + 1);
        begins_.push_back(0);
        for (size_t state = 0; state < table.size(); ++state) {
            const auto paths = table.paths(state);
            auto arc = [&](int32_t end) {
                return end % 2 ? paths[end / 2].second : paths[end / 2].first;
            };
            meter.spend(8 + 4 * paths.size());
            found.clear(), places.clear();
            for (int32_t end = 0; end < 2 * std::ssize(paths); ++end) {
                places.push_back(~arc(end));
                if (on_seam(arc(end))) found.emplace_back(arc(end) / 2, end);
            }
            // Only a fan occurs twice, at both ends of one vertex, so either order glues alike.
            std::ranges::sort(found);
            for (int32_t i = 0; i < std::ssize(found); ++i) places[found[i].second] = i;
            meter.grow(ends_, found.size());
            for (auto [link, end] : found)
                ends_.push_back({link, places[end ^ 1], paths[end / 2].count});
            begins_.push_back(ends_.size());
        }
    }
    ~SeamView() { meter_.release(ends_), meter_.release(begins_); }

    std::span<const End> operator[](size_t state) const {
        return {ends_.data() + begins_[state], begins_[state + 1] - begins_[state]};
    }
    uint64_t hash(size_t state) const {
        uint64_t hash = 0;
        for (End end : (*this)[state])
            hash = (hash ^ hash >> 29) * 0x9e3779b97f4a7c15 + end.link + 1;
        return hash;
    }

private:
    Meter& meter_;
    std::vector<End> ends_;
    std::vector<size_t> begins_;
};

class Program {
public:
    Program(const Question& question, Meter& meter)
        : question_(question),
          links_(question.graph, question.homes, question.parents.size(), question.least_fan,
                 question.cycles),
          meter_(meter),
          ends_(question.parents.size()),
          tables_(question.parents.size()) {
        meter.spend(4 * question.graph.targets.size());
        for (int32_t node = int32_t(ends_.size()) - 1; node >= 0; --node) {
            ends_[node] = std::max(ends_[node], node + 1);
            if (!node) break;
            int32_t& end = ends_[question.parents[node]];
            end = std::max(end, ends_[node]);
        }
    }

    void fill(std::vector<int64_t>& sizes) {
        for (int32_t node = int32_t(ends_.size()) - 1; node >= 0; --node) {
            Table table = is_leaf(node) ? in_leaf(node) : joined(node);
            if (question_.exchange) {
                tables_[node] = table.unbeaten(meter_);
                table.retire(meter_), meter_.release(table.origins);
            } else tables_[node] = std::move(table);
            sizes[node] = int64_t(tables_[node].size());
        }
    }

    Packing witness() const;

private:
    bool is_leaf(int32_t node) const { return ends_[node] == node + 1; }
    bool leads_into(Arc arc, int32_t node) const {
        const int32_t leaf = links_.leaf(links_.outer(arc));
        return node <= leaf && leaf < ends_[node];
    }

    // Whether a path ends alone at a vertex from which it cannot go on.
    bool dead_end(std::span<const Path> paths, int32_t node) const {
        for (Path path : paths)
            for (Label x : {links_.outer(path.first), links_.outer(path.second)}) {
                if (!links_.stranded(x, node, ends_[node])) continue;
                int ends = 0;
                for (Path other : paths)
                    ends += (links_.outer(other.first) == x) + (links_.outer(other.second) == x);
                if (ends == 1) return true;
            }
        return false;
    }

    Table in_leaf(int32_t node) {
        Table table;
        auto keep = [&](std::span<const Pass> passes, std::span<const Path> paths, int32_t value) {
            if (dead_end(paths, node)) return;
            paths_.assign(paths.begin(), paths.end());
            std::ranges::sort(paths_);
            const Origin range{passes_.size(), passes_.size() + passes.size()};
            if (!table.offer(paths_, value, range, meter_)) return;
            meter_.grow(passes_, passes.size());
            passes_.insert(passes_.end(), passes.begin(), passes.end());
        };
        for_each_set_of_passes(links_, node, meter_, keep);
        return table;
    }

    // Both sides must pick the same links between them.
    Table joined(int32_t node) {
        const int32_t first = node + 1, second = ends_[first];
        Table &lefts = tables_[first], &rights = tables_[second], table;
        const SeamView ours(lefts, [&](Arc arc) { return leads_into(arc, second); }, meter_);
        const SeamView theirs(rights, [&](Arc arc) { return leads_into(arc, first); }, meter_);

        // Chains of the right states whose seams fall into one bucket.
        constexpr size_t none = ~size_t(0);
        const size_t buckets = 2 * rights.size() + 1;
        std::vector<size_t> heads, nexts;
        meter_.grow(heads, buckets), meter_.grow(nexts, rights.size());
        heads.resize(buckets, none), nexts.resize(rights.size());
        for (size_t right = rights.size(); right--;) {
            meter_.spend(4);
            size_t& head = heads[theirs.hash(right) % buckets];
            nexts[right] = head, head = right;
        }

        auto carry = [&](std::span<const Path> paths, int32_t sibling) {
            for (Path path : paths)
                if (!leads_into(path.first, sibling) && !leads_into(path.second, sibling))
                    paths_.push_back(path);
        };
        constexpr auto link = &SeamView::End::link;
        for (size_t left = 0; left < lefts.size(); ++left)
            for (size_t right = heads[ours.hash(left) % buckets]; right != none;
                 right = nexts[right]) {
                meter_.spend(8 + 2 * (lefts.paths(left).size() + rights.paths(right).size()));
                if (!std::ranges::equal(ours[left], theirs[right], {}, link, link)) continue;
                int32_t value = lefts.value(left) + rights.value(right);
                if (!glue({ours[left], theirs[right]}, value)) continue;
                carry(lefts.paths(left), second), carry(rights.paths(right), first);
                if (!links_.fit(paths_) || dead_end(paths_, node)) continue;
                std::ranges::sort(paths_);
                table.offer(paths_, value, {left, right}, meter_);
            }
        meter_.release(heads), meter_.release(nexts);
        lefts.retire(meter_), rights.retire(meter_);
        return table;
    }

    // Follows the paths across the seam. The open ones go to `paths_`, and the closed to `value`.
    bool glue(std::array<std::span<const SeamView::End>, 2> sides, int32_t& value) {
        const int32_t size = int32_t(sides[0].size());
        paths_.clear(), passed_.assign(size, false);
        // Returns where it ends: at an open arc's complement, or back at its first place.
        auto follow = [&](int side, int32_t place, int& count) {
            for (; place >= 0 && !passed_[place]; side ^= 1) {
                passed_[place] = true;
                count += sides[side][place].count, place = sides[side][place].onward;
            }
            return place;
        };
        for (int side : {0, 1})
            for (int32_t place = 0; place < size; ++place) {
                auto [link, onward, count] = sides[side][place];
                if (onward >= 0 || passed_[place]) continue;
                const Arc from = ~onward, to = ~follow(side ^ 1, place, count);
                paths_.push_back(
                    {std::min(from, to), std::max(from, to), links_.cycles.told(count)});
                if (!links_.may_close(paths_.back())) return false;
            }
        for (int32_t place = 0; place < size; ++place) {
            if (passed_[place]) continue;
            int count = 0;
            follow(0, place, count);
            if (!links_.cycles.accepts(count)) return false;
            ++value;
        }
        return true;
    }

    const Question& question_;
    const Links links_;
    Meter& meter_;
    std::vector<int32_t> ends_;  // The nodes from t up to this one are the subtree of t.
    std::vector<Table> tables_;
    std::vector<Pass> passes_;  // Of the states of all leaves.
    std::vector<Path> paths_;
    std::vector<char> passed_;
};

Packing Program::witness() const {
    const Vertex count = question_.graph.size();
    Packing packing;
    std::vector<std::array<Vertex, 2>> near(count, {-1, -1});
    auto join = [&](Vertex u, Vertex v) {
        if (near[u][0] == v || near[u][1] == v) return;
        near[u][near[u][0] >= 0] = v, near[v][near[v][0] >= 0] = u;
    };
    std::vector<size_t> chosen(ends_.size());  // The root has one state.
    std::vector<bool> at_an_end(count);
    for (int32_t node = 0; node < std::ssize(ends_); ++node) {
        const auto [first, second] = tables_[node].origins[chosen[node]];
        if (!is_leaf(node)) {
            chosen[node + 1] = first, chosen[ends_[node + 1]] = second;
            continue;
        }
        const std::span<const Pass> passes(passes_.data() + first, second - first);
        for (const Pass& pass : passes) at_an_end[pass.start] = at_an_end[pass.end] = true;
        std::vector<Vertex> free = links_.members[node];
        std::erase_if(free, [&](Vertex v) { return bool(at_an_end[v]); });
        for (const Pass& pass : passes) {
            Vertex latest = pass.start;
            for (int i = 2; i < pass.count; ++i, free.pop_back())
                join(latest, free.back()), latest = free.back();
            if (pass.count > 1) join(latest, pass.end);
            for (auto [arc, v] : {std::pair(pass.first, pass.start), {pass.second, pass.end}})
                if (links_.is_vertex(links_.outer(arc))) join(v, links_.outer(arc));
        }
        const size_t least = links_.cycles.least();
        for (size_t i = 0; i + least <= free.size(); i += least)
            packing.add({free.data() + i, least});
    }
    for (Vertex start = 0; start < count; ++start) {
        if (near[start][0] < 0) continue;
        for (Vertex v = start, before = -1; near[v][0] >= 0;) {
            const Vertex next = near[v][near[v][0] == before];
            packing.vertices.push_back(v);
            near[v][0] = -1, before = v, v = next;
        }
        packing.end_item();
    }
    return packing;
}

void check_tree(const Question& question) {
    const auto parents = question.parents;
    std::vector<int> children(parents.size());
    std::vector<int32_t> above{0};
    for (int32_t node = 1; node < std::ssize(parents); ++node) {
        while (!above.empty() && above.back() != parents[node]) above.pop_back();
        if (above.empty()) throw std::invalid_argument("the tree is not in preorder");
        ++children[parents[node]], above.push_back(node);
    }
    if (parents.empty() || std::ranges::any_of(children, [](int c) { return c && c != 2; }))
        throw std::invalid_argument("the tree is not binary");
    if (std::ssize(question.homes) != question.graph.size() ||
        std::ranges::any_of(question.homes, [&](int32_t home) { return children.at(home); }))
        throw std::invalid_argument("a vertex is in no leaf");
}

}  // namespace

Solution solve(const Question& question, Meter meter) {
    check_tree(question);
    Solution solution;
    solution.sizes.resize(question.parents.size());
    try {
        Program program(question, meter);
        program.fill(solution.sizes);
        solution.packing = program.witness();
    } catch (Ending ending) {
        solution.ending = ending;
    } catch (const std::bad_alloc&) {
        solution.ending = Ending::out_of_memory;
    }
    solution.work = meter.work();
    return solution;
}

}  // namespace cyclepack::refined
