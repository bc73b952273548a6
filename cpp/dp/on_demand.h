#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace cyclepack {

// Numbered things, each made once, by the first thread that asks for it.
template <class Thing>
class OnDemand {
public:
    void reset(size_t count) {
        for (auto& [number, thing] : made_)
            slots_[number].store(nullptr, std::memory_order_relaxed);
        made_.clear();
        if (count > slots_.size()) slots_ = std::vector<std::atomic<Thing*>>(2 * count);
    }

    template <class Fill>
    const Thing& get(size_t number, Fill fill) {
        if (Thing* thing = slots_[number].load(std::memory_order_acquire)) return *thing;
        std::scoped_lock lock(mutex_);
        if (!slots_[number]) {
            Thing& thing = *made_.emplace_back(number, std::make_unique<Thing>()).second;
            fill(thing);
            slots_[number] = &thing;
        }
        return *slots_[number];
    }

private:
    std::vector<std::atomic<Thing*>> slots_;
    std::vector<std::pair<size_t, std::unique_ptr<Thing>>> made_;
    std::mutex mutex_;
};

}  // namespace cyclepack
