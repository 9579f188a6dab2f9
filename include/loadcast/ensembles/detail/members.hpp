#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <loadcast/ensembles/detail/rule_checks.hpp>
#include <loadcast/ensembles/regressor_pool.hpp>
#include <optional>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

template <class M>
concept IsPool = Real<typename M::Scalar> && std::same_as<M, RegressorPool<typename M::Scalar>>;

template <class M>
struct ModelOf {
  using Type = M;
};
template <Real T>
struct ModelOf<RegressorPool<T>> {
  using Type = AnyRegressor<T>;
};

template <Regressor M>
using ScalarOf = typename M::Scalar;

/// Checks the members one by one, since g++ does not say why a constraint on a whole pack failed.
template <class... Members>
using CommonScalar = std::common_type_t<ScalarOf<typename ModelOf<Members>::Type>...>;

template <class M>
std::size_t count_models([[maybe_unused]] const M& member) noexcept {
  if constexpr (IsPool<M>) {
    return member.size();
  } else {
    return 1;
  }
}

/// The `index`th model of a member. Callers with a const member make only const calls.
template <class M>
RegressorRef<typename M::Scalar> model_at(const M& member, [[maybe_unused]] std::size_t index) noexcept {
  if constexpr (IsPool<M>) {
    return model_at(member[index], 0);
  } else {
    return ref_to(const_cast<M&>(member));
  }
}

/// A member's stand-in during a fit. Where the member has no blank, it stands in for itself.
template <class M>
class Spare {
 public:
  Status make(const M& live, Resources resources) noexcept {
    Result<M> blank = blank_of(live, resources);
    if (blank) {
      model_.emplace(std::move(*blank));
    }
    return blank || blank.error().code == no_blank.code ? Status{} : blank.error();
  }

  RegressorRef<typename M::Scalar> at(const M& live, std::size_t index) const noexcept {
    return model_at(model_ ? *model_ : live, index);
  }

  void commit(M& live) noexcept {
    if (model_) {
      live = std::move(*model_);
    }
  }

  bool complete() const noexcept { return model_.has_value(); }
  Result<M> take() noexcept { return std::move(*model_); }

 private:
  std::optional<M> model_;
};

template <Real T>
class Spare<RegressorPool<T>> {
 public:
  Status make(const RegressorPool<T>& live, Resources resources) noexcept {
    memory_ = &resources.memory();
    LOADCAST_TRY(spares_.allocate(*memory_, live.size()));
    for (std::size_t index = 0; index < live.size(); ++index) {
      LOADCAST_TRY(spares_[index].make(live[index], resources));
    }
    return {};
  }

  RegressorRef<T> at(const RegressorPool<T>& live, std::size_t index) const noexcept {
    return spares_[index].at(live[index], 0);
  }

  void commit(RegressorPool<T>& live) noexcept {
    for (std::size_t index = 0; index < live.size(); ++index) {
      spares_[index].commit(live[index]);
    }
  }

  bool complete() const noexcept { return std::ranges::all_of(spares_, &Spare<AnyRegressor<T>>::complete); }

  Result<RegressorPool<T>> take() noexcept {
    RegressorPool<T> pool(*memory_);
    for (Spare<AnyRegressor<T>>& spare : spares_) {
      LOADCAST_TRY(pool.add(*spare.take()));
    }
    return pool;
  }

 private:
  Array<Spare<AnyRegressor<T>>> spares_;
  Memory* memory_ = nullptr;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
