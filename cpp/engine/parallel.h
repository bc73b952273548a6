// Loops that the idle threads of a run's pool help with. No loop learns how many threads there are,
// so no result can depend on that.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

namespace cyclepack {

// The threads of one pool (engine/pool.py), as the compiled loops see them.
class Crew {
public:
    struct Loop {
        size_t count;
        std::function<void(Loop&)> body;  // Takes numbers from `next`, until there are no more.
        std::atomic<size_t> next{0};
        const Loop* outer = nullptr;
        int helpers = 0;
        std::exception_ptr failure{};
    };

    // The loops that this thread begins are open to the crew, or to nobody if that is null.
    static void belong_to(Crew* crew);
    // Returns when the loop has ended on all threads. The first exception is rethrown.
    static void run(Loop& loop);

    uint64_t calls() const { return calls_; }
    void call();
    // Helps with loops until there has been a call beyond those `seen`.
    void stand_by(uint64_t seen);

private:
    void work_on(Loop& loop);
    bool help(std::unique_lock<std::mutex>& lock, const Loop* within);

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Loop*> open_;
    std::atomic<uint64_t> calls_{0};
};

// Calls task(scratch, 0) to task(scratch, count - 1), handed out in order. Each thread has one
// scratch, from `make_scratch`, whose past must have no effect on a task's result.
template <class Make, class Task>
void parallel_for(size_t count, Make make_scratch, Task task) {
    Crew::Loop loop{count, [&](Crew::Loop& own) {
                        size_t i = own.next++;
                        if (i >= count) return;
                        auto scratch = make_scratch();
                        for (; i < count; i = own.next++) task(scratch, i);
                    }};
    Crew::run(loop);
}

template <class Task>
void parallel_for(size_t count, Task task) {
    parallel_for(count, [] { return 0; }, [&](int, size_t i) { task(i); });
}

}  // namespace cyclepack
