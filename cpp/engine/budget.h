// The deadline and the stop flag that all compiled loops poll.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>

namespace cyclepack {

class Budget {
public:
    explicit Budget(double seconds) : seconds_(seconds) {}
    // For some of the work of `whole`, which must outlive it. It can be stopped by itself.
    explicit Budget(const Budget* whole) : whole_(whole), booked_bytes_(whole->booked_bytes_) {}

    void stop() { stopped_ = true; }

    bool expired() const {
        if (stopped_) return true;
        if (whole_) return whole_->expired();
        return std::chrono::duration<double>(Clock::now() - start_).count() >= seconds_;
    }

    // What the tables of all the run's jobs hold together.
    std::atomic<int64_t>& booked_bytes() const { return *booked_bytes_; }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
    double seconds_ = 0;
    const Budget* whole_ = nullptr;
    std::shared_ptr<std::atomic<int64_t>> booked_bytes_ = std::make_shared<std::atomic<int64_t>>(0);
    std::atomic<bool> stopped_{false};
};

}  // namespace cyclepack
