// The shape of a partial cycle packing: which boundary vertices its open paths join.
#pragma once

#include "dp/masks.h"
#include "dp/table.h"

namespace cyclepack {

struct Path {
    uint8_t from, to;  // Slots, the lower one first.
    uint16_t edges;    // As far as the problem tells lengths apart.

    bool operator==(const Path&) const = default;
};

class Paths {
public:
    uint64_t ends = 0;

    int32_t size() const { return size_; }
    const Path* begin() const { return paths_.data(); }
    const Path* end() const { return paths_.data() + size_; }
    void clear() { ends = 0, size_ = 0; }

    // Paths are added by rising `from`, so that equal sets compare equal.
    void add(Path path) {
        if (size_t(size_) == paths_.size()) throw Abandoned{Outcome::too_costly};
        paths_[size_++] = path;
        ends |= bit(path.from) | bit(path.to);
    }

    bool operator==(const Paths& other) const {
        return ends == other.ends && std::equal(begin(), end(), other.begin());
    }
    uint64_t hash() const {
        uint64_t mixed = 0;
        for (Path path : *this) mixed = cyclepack::hash(mixed + std::bit_cast<uint32_t>(path));
        return mixed;
    }

private:
    int32_t size_ = 0;
    std::array<Path, 13> paths_{};
};

}  // namespace cyclepack
