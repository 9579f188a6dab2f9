#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <loadcast/core/resources.hpp>
#include <thread>

namespace bench {

/// This thread and one more, which spins between jobs as an OpenMP worker does.
class TwoThreads final : public loadcast::Executor {
 public:
  std::size_t workers() const noexcept override { return 2; }

  void run(std::size_t count, loadcast::FunctionRef<void(std::size_t)> task) noexcept override {
    task_ = task;
    count_ = count;
    next_ = 0;
    busy_ = true;
    take_tasks();
    while (busy_) {
      std::this_thread::yield();
    }
  }

 private:
  void take_tasks() {
    for (std::size_t index = next_++; index < count_; index = next_++) {
      task_(index);
    }
  }

  loadcast::FunctionRef<void(std::size_t)> task_;
  std::size_t count_ = 0;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> busy_ = false;
  std::jthread other_{[this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (busy_) {
        take_tasks();
        busy_ = false;
      }
      std::this_thread::yield();
    }
  }};
};

/// Elapsed time, which alone shows a gain from threads. It needs an otherwise idle machine.
template <class Work>
double elapsed_seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace bench
