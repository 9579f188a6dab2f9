#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/ensembles/any_regressor.hpp>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Models chosen at run time. Given to an `Ensemble` as one of its members, each of them counts as a member.
template <Real T>
class RegressorPool {
 public:
  using Scalar = T;

  RegressorPool() = default;
  explicit RegressorPool(Resources resources) noexcept : memory_(&resources.memory()) {}

  /// A failure leaves the pool as it was.
  template <Regressor Model>
    requires std::same_as<typename Model::Scalar, T>
  Status add(Model model) noexcept {
    if constexpr (std::same_as<Model, AnyRegressor<T>>) {
      detail::Array<AnyRegressor<T>> longer;
      LOADCAST_TRY(longer.allocate(*memory_, size() + 1));
      std::move(models_.begin(), models_.end(), longer.begin());
      longer[size()] = std::move(model);
      models_ = std::move(longer);
      return {};
    } else {
      Result<AnyRegressor<T>> wrapped = AnyRegressor<T>::create(std::move(model), *memory_);
      LOADCAST_TRY(wrapped);
      return add(std::move(*wrapped));
    }
  }

  std::size_t size() const noexcept { return models_.size(); }
  AnyRegressor<T>& operator[](std::size_t index) noexcept { return models_[index]; }
  const AnyRegressor<T>& operator[](std::size_t index) const noexcept { return models_[index]; }

 private:
  detail::Array<AnyRegressor<T>> models_;
  Memory* memory_ = &heap();
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
