#pragma once

#include <stdexcept>
#include <string>

namespace cyclepack {

struct Problem {
    enum Kind { cycles, odd, length, degree_deletion } kind;
    int ring;  // The fewest vertices of an item; for `length`, exactly that many.

    Problem(const std::string& name, int ring) : ring(ring) {
        if (name == "cycles") kind = cycles;
        else if (name == "odd") kind = odd;
        else if (name == "length") kind = length;
        else if (name == "degree-deletion") kind = degree_deletion;
        else throw std::invalid_argument("unknown problem: " + name);
    }

    // Whether a cycle with this many vertices is an item.
    bool accepts(size_t size) const {
        return kind == length ? size == size_t(ring) : size >= 3 && (kind != odd || size % 2);
    }
};

}  // namespace cyclepack
