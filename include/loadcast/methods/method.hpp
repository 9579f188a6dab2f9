#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/core/view.hpp>
#include <loadcast/series/timeline.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// A linear forecast by cause. The parts add up to the forecast of the member that they explain.
template <Real T>
struct LinearParts {
  T calendar{};     ///< The usual level for this time of day and kind of day.
  T weather{};      ///< Weather, the sun and the host's own inputs.
  T recent_load{};  ///< The last days' load and the latest errors.
};

/// How far the quantiles at 0.1 and 0.9 lie from a forecast. Neither is negative.
template <Real T>
struct Band {
  T below{};
  T above{};
};

/// What a Forecaster asks of its method. Each output is empty, or has a row for each target and starts as missing.
template <Real T>
struct Request {
  /// Ascending, and none before `timeline.end()`. After a silence they may lie beyond the horizon from there.
  std::span<const Slot> targets;

  /// Never empty. The Forecaster fills what is left missing with the seasonal naive, and tells the host.
  std::span<T> values;

  /// A column for each of `member_names()`. A member that sleeps stays missing.
  MatrixView<T> members{};
  MatrixView<T> weights{};
  std::span<LinearParts<T>> parts{};

  /// How many times larger than usual the error is expected to be, for want of inputs. It starts as 1.
  std::span<T> spread{};

  /// Marks a verification forecast: after each `learn`, the Forecaster asks for a few leads, to measure their errors.
  /// Only then may the method remember its answers: what the host asks for must not change later forecasts.
  bool rehearsal = false;

  /// Only for a method that sets `states_bands`. Its quantiles then follow these, and not the past errors' sizes.
  std::span<Band<T>> bands{};
};

/// A recipe that a Forecaster can run. Neither `learn` nor `predict` allocates.
template <class M, class T = typename M::Scalar>
concept Method = Real<T> && std::movable<M> && Archivable<M> && Archivable<typename M::Options> &&
                 requires(M& method, const Site& site, const typename M::Options& options, Resources resources,
                          const Timeline<T>& timeline, const Request<T>& request) {
                   { M::name } -> std::convertible_to<std::string_view>;
                   { options.validate() } -> std::same_as<Status>;

                   // The intervals of history that it reads, and the bytes that `create` takes.
                   { M::history(site, options) } -> std::same_as<std::size_t>;
                   { M::memory_needed(site, options) } -> std::same_as<std::size_t>;

                   // `archive` lists the state alone: it loads into a method created from the same site and options.
                   { M::create(site, options, resources) } -> std::same_as<Result<M>>;

                   // Called when the interval `timeline.end() - 1` has ended with a measured load, abnormal or not.
                   // Between calls `end()` may leap over a gap, or go back when a clock is set.
                   { method.learn(timeline) } noexcept;
                   { method.predict(timeline, request) } noexcept;
                   { std::as_const(method).member_names() } -> std::convertible_to<std::span<const std::string_view>>;
                 };

template <Real T, Method M>
class Forecaster;

/// How a refit that did not fail ended.
enum class RefitOutcome : std::uint8_t {
  declined,  ///< There were no new models, or the old ones were better and go on serving.
  adopted,
};

/// A method with models that are trained now and then, away from the forecasts.
///
/// `prepare_refit` is quick and copies what the job needs, so that the job can run on another thread. Each `step` does
/// a slice of the work, until the job is `done`. `adopt` is given finished jobs alone, and may decline their models.
/// `refit_memory_needed` covers a job, the models that serve, and those it makes.
template <class M, class T = typename M::Scalar>
concept RefittingMethod =
    Method<M> && std::movable<typename M::Refit> &&
    requires(M& method, typename M::Refit& job, const Site& site, const typename M::Options& options,
             Resources resources, const Timeline<T>& timeline) {
      { M::refit_memory_needed(site, options, resources.workers()) } -> std::same_as<std::size_t>;
      { std::as_const(method).refit_due(timeline) } -> std::same_as<bool>;
      { method.prepare_refit(timeline, resources) } -> std::same_as<Result<typename M::Refit>>;
      { job.step() } -> std::same_as<Status>;
      { std::as_const(job).done() } -> std::same_as<bool>;
      { method.adopt(timeline, std::move(job)) } -> std::same_as<Result<RefitOutcome>>;
    };

namespace detail {

/// Whether the Forecaster keeps a method to the site's PossibleRange. Published methods and the host's are left as
/// they are.
template <class M>
inline constexpr bool keeps_to_range = false;

template <class M>
inline constexpr bool has_bands = requires { requires M::states_bands; };

inline constexpr Error foreign_refit{ErrorCode::wrong_model,
                                     "the refit is another forecaster's: give it to the one that prepared it"};

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
