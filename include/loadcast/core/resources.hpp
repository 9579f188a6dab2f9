#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/core/memory.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// The host's threads. Results never depend on the number of workers or on the order of tasks.
class Executor {
 public:
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  /// How many tasks can run at once.
  virtual std::size_t workers() const noexcept = 0;

  /// Calls `task(0)` to `task(count - 1)` and returns when all have finished. Tasks never call `run`.
  virtual void run(std::size_t count, FunctionRef<void(std::size_t)> task) noexcept = 0;

 protected:
  Executor() = default;
  ~Executor() = default;
};

/// What the host lends to a model: memory, and perhaps threads. Both must outlive the model.
class Resources {
 public:
  Resources() noexcept : memory_(&heap()) {}
  Resources(Memory& memory) noexcept : memory_(&memory) {}
  Resources(Memory& memory, Executor& executor) noexcept : memory_(&memory), executor_(&executor) {}

  Memory& memory() const noexcept { return *memory_; }
  std::size_t workers() const noexcept {
    return executor_ == nullptr ? 1 : std::max<std::size_t>(executor_->workers(), 1);
  }

  /// Runs the tasks on the executor, or in turn on this thread.
  void run(std::size_t count, FunctionRef<void(std::size_t)> task) const noexcept {
    if (executor_ != nullptr && count > 1) {
      executor_->run(count, task);
      return;
    }
    for (std::size_t index = 0; index < count; ++index) {
      task(index);
    }
  }

 private:
  Memory* memory_;
  Executor* executor_ = nullptr;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
