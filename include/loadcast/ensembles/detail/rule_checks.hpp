#pragma once

#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/ensembles/limits.hpp>
#include <loadcast/ensembles/loss.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr Error no_member_answered{ErrorCode::numerical_failure,
                                          "no member gave a finite forecast: check the members and their inputs"};

inline Status check_history(std::size_t forecasts, std::size_t actuals) noexcept {
  constexpr Error mismatch{ErrorCode::size_mismatch, "forecasts and actuals differ in length: give one of each a step"};
  return forecasts == actuals ? Status{} : mismatch;
}

/// Errors that say nothing of the member or the trial that met them, and so end all the work.
inline bool is_fatal(const Error& error) noexcept {
  return error.code == ErrorCode::out_of_memory || error.code == ErrorCode::cancelled;
}

inline Status check_member_count(std::size_t members) noexcept {
  return require_option(members >= 1 && members <= max_ensemble_members, "an ensemble needs from 1 to 32 members");
}

inline Status check_lead(std::size_t lead) noexcept {
  return require_option(lead >= 1 && lead <= (1U << 20U), "the lead must be from 1 to 2^20 steps");
}

inline Status check_forecast_count(std::size_t members, std::size_t given) noexcept {
  if (members == 0) {
    return Error{ErrorCode::not_fitted, "the rule is empty: make it with create() or from_history()"};
  }
  if (members != given) {
    return Error{ErrorCode::size_mismatch, "the forecasts and the members differ in number: give one for each"};
  }
  return {};
}

/// Missing where the forecast or the actual is.
template <LossPolicy Loss, Real T>
double loss_of(const T& forecast, const T& actual) noexcept {
  return is_finite(forecast) && is_finite(actual) ? Loss::of(static_cast<double>(forecast), static_cast<double>(actual))
                                                  : missing<double>();
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
