#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/methods/detail/tiny/pretrained.hpp>
#include <loadcast/methods/method.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// `tiny` has nothing to tune. Weights of your own go to `Forecaster::set_weights`.
struct TinyOptions {
  Status validate() const noexcept { return {}; }
  void archive(Archive& /*archive*/) noexcept {}
};

/// The method for microcontrollers and new sites: a pretrained network that compares today with the last four weeks.
/// It is good from its second day, learns in fixed memory, and never needs a refit.
template <Real T>
class Tiny {
  using Pretrained = detail::Pretrained<T>;

 public:
  using Scalar = T;
  using Options = TinyOptions;
  static constexpr std::string_view name = "tiny";
  static constexpr Duration rehearsal_period = std::chrono::hours(1);
  static constexpr bool states_bands = true;

  static std::size_t history(const Site& site, const Options& /*options*/) noexcept { return input_history(site); }
  static std::size_t input_history(const Site& site) noexcept { return Pretrained::input_history(site); }

  static std::size_t memory_needed(const Site& site, const Options& /*options*/) noexcept {
    return detail::bytes_for<Pretrained>(1) + Pretrained::memory_needed(site);
  }

  static Result<Tiny> create(const Site& site, const Options& /*options*/, Resources resources) noexcept {
    Tiny tiny;
    LOADCAST_TRY(tiny.network_.allocate(resources.memory()));
    LOADCAST_TRY(tiny.network_->allocate(site, resources.memory()));
    return tiny;
  }

  Status set_weights(std::span<const std::byte> file) noexcept { return network_->set_weights(file); }

  /// The checksum that names the weights in use.
  std::uint32_t weights_id() const noexcept { return network_->weights_id(); }

  /// That of the weights with which it learned last, which a checkpoint keeps.
  std::uint32_t learned_weights_id() const noexcept { return network_->learned_weights_id(); }

  void learn(const Timeline<T>& timeline) noexcept { network_->learn(timeline); }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    network_->look_from(timeline);
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      const auto estimate = network_->at(request.targets[row]);
      request.values[row] = estimate.value;
      if (!request.bands.empty()) {
        request.bands[row] = estimate.band;
      }
    }
  }

  std::span<const std::string_view> member_names() const noexcept { return {}; }

  void archive(Archive& archive) noexcept { archive(*network_); }

 private:
  Tiny() = default;

  detail::Box<Pretrained> network_;
};

template <Real T>
inline constexpr bool detail::keeps_to_range<Tiny<T>> = true;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
