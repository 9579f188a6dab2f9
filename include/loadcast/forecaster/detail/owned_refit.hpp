#pragma once

#include <loadcast/methods/method.hpp>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The job of a method that never refits.
struct NoRefit {
  Status step() noexcept { return {}; }
  bool done() const noexcept { return true; }
};

template <class M>
struct RefitOf {
  using Type = NoRefit;
};

template <RefittingMethod M>
struct RefitOf<M> {
  using Type = typename M::Refit;
};

/// A method's job, and the forecaster that prepared it.
template <class Owner, class M>
class OwnedRefit {
 public:
  Status step() noexcept { return Owner::step(job_); }  // There, so that `extern template` covers it.
  bool done() const noexcept { return job_.done(); }

 private:
  friend Owner;
  using Job = typename RefitOf<M>::Type;

  OwnedRefit(const void* owner, Job job) noexcept : owner_(owner), job_(std::move(job)) {}

  const void* owner_;
  Job job_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
