#include "engine/parallel.h"

#include <utility>

namespace cyclepack {
namespace {

thread_local Crew* own_crew = nullptr;
thread_local const Crew::Loop* own_loop = nullptr;

bool lies_within(const Crew::Loop* loop, const Crew::Loop* outer) {
    while (loop && loop != outer) loop = loop->outer;
    return loop == outer;
}

}  // namespace

void Crew::belong_to(Crew* crew) { own_crew = crew; }

void Crew::run(Loop& loop) {
    Crew* const crew = own_crew;
    if (!crew || loop.count < 2) return loop.body(loop);
    loop.outer = own_loop;
    std::unique_lock lock(crew->mutex_);
    crew->open_.push_back(&loop);
    lock.unlock();
    crew->changed_.notify_all();
    crew->work_on(loop);
    lock.lock();
    std::erase(crew->open_, &loop);
    // Any other loop might keep this thread from its own for long.
    while (loop.helpers)
        if (!crew->help(lock, &loop)) crew->changed_.wait(lock);
    if (loop.failure) std::rethrow_exception(loop.failure);
}

void Crew::call() {
    std::unique_lock lock(mutex_);
    ++calls_;
    lock.unlock();
    changed_.notify_all();
}

void Crew::stand_by(uint64_t seen) {
    std::unique_lock lock(mutex_);
    while (calls_ == seen)
        if (!help(lock, nullptr)) changed_.wait(lock);
}

void Crew::work_on(Loop& loop) {
    const Loop* const before = std::exchange(own_loop, &loop);
    try {
        loop.body(loop);
    } catch (...) {
        loop.next = loop.count;
        std::scoped_lock lock(mutex_);
        if (!loop.failure) loop.failure = std::current_exception();
    }
    own_loop = before;
}

bool Crew::help(std::unique_lock<std::mutex>& lock, const Loop* within) {
    for (Loop* loop : open_) {
        if (loop->next >= loop->count || !lies_within(loop, within)) continue;
        ++loop->helpers;
        lock.unlock();
        work_on(*loop);
        lock.lock();
        if (--loop->helpers == 0) changed_.notify_all();
        return true;
    }
    return false;
}

}  // namespace cyclepack
