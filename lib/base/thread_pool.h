// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs independent jobs on a fixed set of threads. Results never depend on the thread count.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

namespace segdepth {

class ThreadPool {
public:
    // `threads` includes the caller; 0 means one for each processor.
    explicit ThreadPool(int threads = 1);
    ~ThreadPool();
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;

    [[nodiscard]] int threads() const { return threads_; }

    // Calls job(0) .. job(count - 1) and waits. Rethrows the exception of the lowest job that threw.
    // A call from inside a job runs its jobs in place.
    void run(int count, const std::function<void(int)>& job);
    // The same, but the jobs count as ordered by falling size, so that no long one starts when the rest are done.
    void run_largest_first(std::span<const std::size_t> sizes, const std::function<void(int)>& job);

private:
    void serve();
    void drain(std::unique_lock<std::mutex>& lock);

    int threads_;
    std::vector<std::thread> workers_;  // started when first needed
    std::mutex mutex_;
    std::condition_variable work_ready_;
    std::condition_variable work_done_;
    const std::function<void(int)>* job_ = nullptr;
    // These change only under the mutex, but a waiting thread also reads them without it.
    std::atomic<int> count_ = 0;
    std::atomic<int> next_ = 0;
    std::atomic<int> finished_ = 0;
    std::atomic<bool> stopping_ = false;
    int failed_job_ = 0;
    std::exception_ptr failure_;
};

}  // namespace segdepth
