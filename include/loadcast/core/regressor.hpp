#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/core/view.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Why a fit ended. Each of these leaves a usable model.
enum class StopReason : std::uint8_t {
  completed,        ///< The algorithm is direct, or did its fixed amount of work.
  converged,        ///< The tolerance in the options was met.
  iteration_limit,  ///< The limit came before the tolerance was met.
  early_stopped,    ///< The error on held-out rows stopped falling.
};

struct FitSummary {
  StopReason stop = StopReason::completed;
  std::size_t iterations = 0;  ///< In the algorithm's own unit: steps, epochs or trees.
};

namespace detail {

template <class M>
using ConstRow = std::span<const typename M::Scalar>;
template <class M>
using ConstRows = MatrixView<const typename M::Scalar>;

template <class M>
concept Fits = requires(M& model, ConstRows<M> x, ConstRow<M> y) {
  { model.fit(x, y) } -> std::same_as<Result<FitSummary>>;
};

template <class M>
concept PredictsRow = requires(const M& model, ConstRow<M> row) {
  { model.predict(row) } noexcept -> std::convertible_to<Result<typename M::Scalar>>;
};

template <class M>
concept PredictsBatch = requires(const M& model, ConstRows<M> x, std::span<typename M::Scalar> out) {
  { model.predict(x, out) } noexcept -> std::same_as<Status>;
};

}  // namespace detail

/// A model that learns `y` from the rows of `x`, oldest first.
/// `predict` allocates nothing and is safe from many threads. A failed `fit` leaves the model as it was.
template <class M>
concept Regressor = Real<typename M::Scalar> && std::movable<M> && detail::Fits<M> && detail::PredictsRow<M> &&
                    detail::PredictsBatch<M>;

/// A Regressor that also learns from one more row, without allocating.
template <class M>
concept OnlineRegressor = Regressor<M> && requires(M& model, detail::ConstRow<M> row, typename M::Scalar target) {
  { model.update(row, target) } -> std::same_as<Status>;
};

/// A Regressor that ranks its inputs: one share for each, summing to 1 (or all 0).
template <class M>
concept RankingRegressor = Regressor<M> && requires(const M& model, std::span<typename M::Scalar> out) {
  { model.importances(out) } -> std::same_as<Status>;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
