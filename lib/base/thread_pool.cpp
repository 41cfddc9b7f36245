// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/thread_pool.h"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <utility>

#include "base/float_environment.h"

namespace segdepth {
namespace {

// Waking a thread takes a good part of the time in which a lossy picture is decoded. So a thread that runs out of work
// looks for more for a moment before it sleeps. It yields meanwhile, which costs little on a busy machine.
template <class Ready>
void wait_until(std::unique_lock<std::mutex>& lock, std::condition_variable& signal, Ready ready) {
    constexpr std::chrono::microseconds kPatience(200);
    if (ready()) return;
    lock.unlock();
    const auto end = std::chrono::steady_clock::now() + kPatience;
    while (!ready() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
    // Whoever made it ready may hold the lock for a moment longer.
    while (!lock.try_lock()) std::this_thread::yield();
    signal.wait(lock, ready);
}

}  // namespace

ThreadPool::ThreadPool(int threads)
    : threads_(threads > 0 ? threads : std::max(1, static_cast<int>(std::thread::hardware_concurrency()))) {}

ThreadPool::~ThreadPool() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    work_ready_.notify_all();
    for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int count, const std::function<void(int)>& job) {
    std::unique_lock lock(mutex_);
    if (threads_ == 1 || count <= 1 || job_ != nullptr) {
        lock.unlock();
        for (int i = 0; i < count; ++i) job(i);
        return;
    }
    while (static_cast<int>(workers_.size()) < std::min(threads_, count) - 1) {
        workers_.emplace_back([this] { serve(); });
    }
    job_ = &job;
    count_ = count;
    finished_ = 0;
    next_ = 0;
    work_ready_.notify_all();
    drain(lock);
    wait_until(lock, work_done_, [this] { return finished_ == count_; });
    job_ = nullptr;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::run_largest_first(std::span<const std::size_t> sizes, const std::function<void(int)>& job) {
    std::vector<int> order(sizes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, [&](int a, int b) { return sizes[a] != sizes[b] ? sizes[a] > sizes[b] : a < b; });
    run(static_cast<int>(order.size()), [&](int place) { job(order[place]); });
}

void ThreadPool::serve() {
    const DefaultFloatEnvironment environment;
    std::unique_lock lock(mutex_);
    while (true) {
        wait_until(lock, work_ready_, [this] { return stopping_ || next_ < count_; });
        if (stopping_) return;
        drain(lock);
    }
}

void ThreadPool::drain(std::unique_lock<std::mutex>& lock) {
    while (next_ < count_) {
        const int index = next_++;
        std::exception_ptr thrown;
        lock.unlock();
        try {
            (*job_)(index);
        } catch (...) {
            thrown = std::current_exception();
        }
        lock.lock();
        if (thrown && (!failure_ || index < failed_job_)) {
            failure_ = thrown;
            failed_job_ = index;
        }
        if (++finished_ == count_) work_done_.notify_all();
    }
}

}  // namespace segdepth
