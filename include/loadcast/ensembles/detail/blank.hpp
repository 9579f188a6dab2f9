#pragma once

#include <concepts>
#include <loadcast/core/resources.hpp>
#include <loadcast/core/result.hpp>

// An ensemble fits spare members and adopts them on success, so that a failed fit leaves it as it was.
namespace loadcast::inline LOADCAST_ABI::detail {

template <class M>
concept MakesBlank = requires(const M& model, Resources resources) {
  { model.blank(resources) } -> std::same_as<Result<M>>;
};

template <class M>
concept MadeFromOptions = requires(const M& model, Resources resources) { M(model.options(), resources); };

/// The model can only be moved, so its owner must fit it in place.
inline constexpr Error no_blank{ErrorCode::undefined, "the model cannot be duplicated: make it copyable"};

/// A model with the same settings that can be fitted without touching `model`, or `no_blank`.
template <class M>
Result<M> blank_of([[maybe_unused]] const M& model, [[maybe_unused]] Resources resources) noexcept {
  if constexpr (MakesBlank<M>) {
    return model.blank(resources);
  } else if constexpr (std::copy_constructible<M>) {
    return M(model);
  } else if constexpr (MadeFromOptions<M>) {
    return M(model.options(), resources);
  } else {
    return no_blank;
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
