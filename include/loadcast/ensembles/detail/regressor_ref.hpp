#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/ensembles/detail/blank.hpp>
#include <new>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A Regressor's operations on an untyped pointer. Those that a model lacks have a harmless default.
/// `lead` reaches a model with `predict_at`. An ensemble has its own, and other models need none.
template <Real T>
struct RegressorTable {
  using Row = std::span<const T>;
  using Rows = MatrixView<const T>;

  std::size_t bytes;
  std::string_view (*name)(const void*) noexcept;
  std::size_t (*memory_needed)(const void*, std::size_t rows, std::size_t inputs, std::size_t workers) noexcept;
  Result<FitSummary> (*fit)(void*, Rows, Row) noexcept;
  Result<T> (*predict)(const void*, Row, std::size_t lead) noexcept;
  Status (*predict_batch)(const void*, Rows, std::span<T>, std::size_t lead) noexcept;
  Result<T> (*issue)(void*, Row, std::size_t lead) noexcept;
  Status (*update)(void*, Row, T) noexcept;
  void (*skip)(void*) noexcept;
  bool (*online)(const void*) noexcept;
  bool (*sequential)(const void*) noexcept;
  std::size_t (*lead_for)(const void*, std::size_t wanted) noexcept;
  Status (*importances)(const void*, std::span<T>) noexcept;
  void (*archive)(void*, Archive&) noexcept;
  Status (*construct_blank)(const void*, void* place, Resources) noexcept;
  void (*destroy)(void*) noexcept;
};

/// True for AnyRegressor, whose model may have a lead although the wrapper has none.
template <class M>
inline constexpr bool is_wrapper = false;

template <Regressor M>
struct Erased {
  using T = typename M::Scalar;
  using Row = std::span<const T>;
  using Rows = MatrixView<const T>;

  static constexpr bool wrapper = is_wrapper<M>;
  static constexpr bool issues = requires(M& model, Row row) { model.issue(row); };
  static constexpr bool takes_lead = !issues && requires(const M& model, Row row) { model.predict_at(row, 1); };

  static M& cast(void* model) noexcept { return *static_cast<M*>(model); }
  static const M& cast(const void* model) noexcept { return *static_cast<const M*>(model); }

  static std::string_view name([[maybe_unused]] const void* model) noexcept {
    if constexpr (requires { cast(model).model_name(); }) {
      return cast(model).model_name();
    } else if constexpr (requires { std::integral_constant<std::size_t, std::string_view(M::name).size()>{}; }) {
      return M::name;
    } else {
      return "custom";
    }
  }

  static std::size_t memory_needed([[maybe_unused]] const void* model, [[maybe_unused]] std::size_t rows,
                                   [[maybe_unused]] std::size_t inputs, [[maybe_unused]] std::size_t workers) noexcept {
    if constexpr (requires { cast(model).fit_memory_needed(rows, inputs, workers); }) {
      return cast(model).fit_memory_needed(rows, inputs, workers);
    } else if constexpr (requires { M::memory_needed(cast(model).options(), rows, inputs, workers); }) {
      return M::memory_needed(cast(model).options(), rows, inputs, workers);
    } else {
      return 0;
    }
  }

  static Result<FitSummary> fit(void* model, Rows x, Row y) noexcept { return cast(model).fit(x, y); }

  static Result<T> predict(const void* model, Row row, [[maybe_unused]] std::size_t lead) noexcept {
    if constexpr (wrapper) {
      return cast(model).predict_for(row, lead);
    } else if constexpr (takes_lead) {
      return cast(model).predict_at(row, lead);
    } else {
      return cast(model).predict(row);
    }
  }

  static Status predict_batch(const void* model, Rows x, std::span<T> out, [[maybe_unused]] std::size_t lead) noexcept {
    if constexpr (wrapper) {
      return cast(model).predict_for(x, out, lead);
    } else if constexpr (takes_lead) {
      return lead == 1 ? cast(model).predict(x, out) : predict_rows(model, x, out, lead, 0);
    } else {
      return cast(model).predict(x, out);
    }
  }

  /// Each row lies `advance` steps beyond the one before.
  static Status predict_rows(const void* model, Rows x, std::span<T> out, std::size_t lead,
                             std::size_t advance) noexcept {
    LOADCAST_TRY(check_output(x.rows(), out.size()));
    for (std::size_t row = 0; row < x.rows(); ++row) {
      LOADCAST_TRY(unwrap(predict(model, x.row(row), lead + (row * advance)), out[row]));
    }
    return {};
  }

  static Result<T> issue(void* model, Row row, [[maybe_unused]] std::size_t lead) noexcept {
    if constexpr (wrapper) {
      return cast(model).issue_for(row, lead);
    } else if constexpr (issues) {
      return cast(model).issue(row);
    } else {
      return predict(model, row, lead);
    }
  }

  static Status update([[maybe_unused]] void* model, [[maybe_unused]] Row row, [[maybe_unused]] T target) noexcept {
    if constexpr (OnlineRegressor<M>) {
      return cast(model).update(row, target);
    } else {
      return {};
    }
  }

  static void skip([[maybe_unused]] void* model) noexcept {
    if constexpr (requires { cast(model).skip(); }) {
      static_cast<void>(cast(model).skip());
    }
  }

  static bool online([[maybe_unused]] const void* model) noexcept {
    if constexpr (requires { cast(model).online(); }) {
      return cast(model).online();
    } else {
      return OnlineRegressor<M>;
    }
  }

  /// Whether its rows are consecutive steps, so that a forecast depends on the updates before it.
  static bool sequential([[maybe_unused]] const void* model) noexcept {
    if constexpr (wrapper) {
      return cast(model).has_value() && cast(model).held_.table->sequential(cast(model).held_.model);
    } else {
      return requires(M& some) { some.skip(); };
    }
  }

  /// The lead at which a sequential model forecasts when it is asked for `wanted`.
  static std::size_t lead_for([[maybe_unused]] const void* model, [[maybe_unused]] std::size_t wanted) noexcept {
    if constexpr (wrapper) {
      return cast(model).has_value() ? cast(model).held_.table->lead_for(cast(model).held_.model, wanted) : wanted;
    } else if constexpr (requires { cast(model).options().rule.lead; }) {
      return cast(model).options().rule.lead;
    } else if constexpr (issues && requires { cast(model).options().lead; }) {
      return cast(model).options().lead;
    } else {
      return takes_lead || issues ? wanted : 1;
    }
  }

  static Status importances([[maybe_unused]] const void* model, [[maybe_unused]] std::span<T> out) noexcept {
    if constexpr (RankingRegressor<M>) {
      return cast(model).importances(out);
    } else {
      return Error{ErrorCode::undefined, "this model does not rank its inputs: use a linear model or trees"};
    }
  }

  static void archive([[maybe_unused]] void* model, Archive& archive) noexcept {
    if constexpr (Archivable<M>) {
      archive(cast(model));
    } else {
      archive.adopt(Error{ErrorCode::wrong_model, "a model cannot be saved or loaded: give it an archive() member"});
    }
  }

  static Status construct_blank(const void* model, void* place, Resources resources) noexcept {
    Result<M> blank = blank_of(cast(model), resources);
    LOADCAST_TRY(blank);
    new (place) M(std::move(*blank));
    return {};
  }

  static void destroy(void* model) noexcept { cast(model).~M(); }
};

/// Its address also identifies the type, in place of RTTI.
template <Regressor M>
inline constexpr RegressorTable<typename M::Scalar> regressor_table{.bytes = sizeof(M),
                                                                    .name = Erased<M>::name,
                                                                    .memory_needed = Erased<M>::memory_needed,
                                                                    .fit = Erased<M>::fit,
                                                                    .predict = Erased<M>::predict,
                                                                    .predict_batch = Erased<M>::predict_batch,
                                                                    .issue = Erased<M>::issue,
                                                                    .update = Erased<M>::update,
                                                                    .skip = Erased<M>::skip,
                                                                    .online = Erased<M>::online,
                                                                    .sequential = Erased<M>::sequential,
                                                                    .lead_for = Erased<M>::lead_for,
                                                                    .importances = Erased<M>::importances,
                                                                    .archive = Erased<M>::archive,
                                                                    .construct_blank = Erased<M>::construct_blank,
                                                                    .destroy = Erased<M>::destroy};

/// A borrowed Regressor of any type. Code over these is compiled once, whatever the members are.
template <Real T>
struct RegressorRef {
  const RegressorTable<T>* table = nullptr;
  void* model = nullptr;

  /// The prediction, or missing.
  T forecast(std::span<const T> row, std::size_t lead) const noexcept {
    return table->predict(model, row, lead).value_or(missing<T>());
  }

  /// A row that the model cannot learn still passes.
  void learn(std::span<const T> row, T target) const noexcept {
    if (!table->update(model, row, target)) {
      table->skip(model);
    }
  }

  /// Fills a column with the fitted model's forecasts for `x`, as it would have made them live: an online model learns
  /// each target `lead` rows late. A forecast that fails is missing.
  void forecast_in_turn(MatrixView<const T> x, std::span<const T> y, std::size_t lead,
                        MatrixView<T> column) const noexcept {
    const std::size_t delay = std::min(lead, x.rows());
    for (std::size_t row = 0; row < x.rows() + delay; ++row) {
      if (row >= delay) {
        learn(x.row(row - delay), y[row - delay]);
      }
      if (row < x.rows()) {
        column(row, 0) = row + 1 < lead ? forecast(x.row(row), row + 1)
                                        : table->issue(model, x.row(row), lead).value_or(missing<T>());
      }
    }
  }
};

template <Regressor M>
RegressorRef<typename M::Scalar> ref_to(M& model) noexcept {
  return {&regressor_table<M>, &model};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
