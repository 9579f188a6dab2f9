#pragma once

#include <atomic>
#include <cstddef>
#include <loadcast/core/resources.hpp>
#include <thread>

namespace support {

/// Runs tasks on this thread and one more.
class TwoThreads final : public loadcast::Executor {
 public:
  std::size_t workers() const noexcept override { return 2; }

  void run(std::size_t count, loadcast::FunctionRef<void(std::size_t)> task) noexcept override {
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
      for (std::size_t index = next++; index < count; index = next++) {
        task(index);
      }
    };
    std::thread other(work);
    work();
    other.join();
  }
};

}  // namespace support
