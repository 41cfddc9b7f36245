// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/thread_pool.h"

#include <algorithm>
#include <utility>

#include "base/float_environment.h"

namespace segdepth {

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
    next_ = finished_ = 0;
    work_ready_.notify_all();
    drain(lock);
    work_done_.wait(lock, [this] { return finished_ == count_; });
    job_ = nullptr;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::serve() {
    const DefaultFloatEnvironment environment;
    std::unique_lock lock(mutex_);
    while (true) {
        work_ready_.wait(lock, [this] { return stopping_ || next_ < count_; });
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
