// The most that a small graph can keep at degree at most 2, by deciding its vertices in order.
#pragma once

#include <array>
#include <bitset>

#include "front.h"

namespace checker {

inline Value most_kept(const Graph& graph, Problem& problem, Values worth) {
    using Set = std::bitset<128>;
    require(graph.size() <= 128, "a tile is too large");
    // All that later choices depend on. A kept vertex with two kept neighbours closes its others,
    // and so do three kept neighbours. So an open vertex can be kept, and then joins only ends.
    struct Choice {
        Set open;    // Not yet decided, and not closed.
        Set ends;    // Kept, with room for a neighbour, and next to an open vertex.
        Set paired;  // The ends with one kept neighbour.
        Value value;
    };
    std::vector<Set> around(graph.size());
    for (int v = 0; v < graph.size(); ++v)
        for (int u : graph.rows[v]) around[v][u] = true;

    Value most = 0;
    std::vector<std::vector<Choice>> waiting(graph.size());  // By their first open vertex.
    auto file = [&](Set open, Set ends, Set paired, Value value) {
        for_each_bit(ends, [&](int end) { ends[end] = (around[end] & open).any(); });
        const auto [high, low] = words(open);
        if (open.none()) most = std::max(most, value);
        else
            waiting[low ? std::countr_zero(low) : 64 + std::countr_zero(high)].push_back(
                {open, ends, paired & ends, value});
    };
    file(~(~Set() << graph.size()), 0, 0, 0);
    for (int v = 0; v < graph.size(); ++v) {
        std::vector<Choice> choices = std::move(waiting[v]);
        std::vector<Choice*> slots(std::bit_ceil(2 * choices.size()));
        // Of choices that are the same, the best will do.
        for (Choice& choice : choices) {
            size_t i = mixed(choice.open | choice.ends) + 3 * mixed(choice.paired);
            for (; slots[i &= slots.size() - 1]; ++i)
                if (slots[i]->open == choice.open && slots[i]->ends == choice.ends &&
                    slots[i]->paired == choice.paired)
                    break;
            if (!slots[i] || slots[i]->value < choice.value) slots[i] = &choice;
        }
        const Set own = Set(1) << v;
        for (const Choice* choice : slots) {
            if (problem.spend(8); !choice) continue;
            const Set open = choice->open & ~own, joined = around[v] & choice->ends;
            file(open, choice->ends, choice->paired, choice->value);
            const Set full = (joined & choice->paired) | (joined.count() > 1 ? own : Set());
            Set once, twice, closed;
            for_each_bit(choice->ends,
                         [&](int end) { twice |= once & around[end], once |= around[end]; });
            for_each_bit(full, [&](int u) { closed |= around[u]; });
            file(open & ~closed & ~(twice & around[v]), (choice->ends | own) & ~full,
                 choice->paired | joined | (joined.any() ? own : Set()), choice->value + worth[v]);
        }
    }
    return most;
}

}  // namespace checker
