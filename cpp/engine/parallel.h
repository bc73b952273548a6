#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace cyclepack {

// Calls task(0) to task(count - 1), handed out in order. The first exception is rethrown.
template <class Task>
void parallel_for(size_t count, int threads, Task task) {
    std::atomic<size_t> next{0};
    std::exception_ptr failure;
    std::once_flag first_failure;
    auto work = [&] {
        try {
            for (size_t i; (i = next++) < count;) task(i);
        } catch (...) {
            next = count;
            std::call_once(first_failure, [&] { failure = std::current_exception(); });
        }
    };
    std::vector<std::thread> others;
    try {
        while (others.size() + 1 < std::min(size_t(threads), count)) others.emplace_back(work);
    } catch (const std::exception&) {
        // The system grants no more threads; those that run do all the work.
    }
    work();
    for (auto& thread : others) thread.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace cyclepack
