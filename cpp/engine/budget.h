// The deadline, stop flag and memory allowance that all compiled loops poll.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace cyclepack {

class Budget {
public:
    explicit Budget(double seconds) : seconds_(seconds) {}

    void stop() { stopped_ = true; }

    bool expired() const {
        return stopped_ || std::chrono::duration<double>(Clock::now() - start_).count() >= seconds_;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
    double seconds_;
    std::atomic<bool> stopped_{false};
};

}  // namespace cyclepack
