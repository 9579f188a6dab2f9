#pragma once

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

/// A Regressor's operations on an untyped pointer. Those that a model lacks have a harmless stand-in.
template <Real T>
struct RegressorTable {
  using Row = std::span<const T>;
  using Rows = MatrixView<const T>;

  std::size_t bytes;
  std::string_view (*name)(const void*) noexcept;
  std::size_t (*memory_needed)(const void*, std::size_t rows, std::size_t inputs, std::size_t workers) noexcept;
  Result<FitSummary> (*fit)(void*, Rows, Row) noexcept;
  Result<T> (*predict)(const void*, Row) noexcept;
  Status (*predict_batch)(const void*, Rows, std::span<T>) noexcept;
  Result<T> (*issue)(void*, Row) noexcept;
  Status (*update)(void*, Row, T) noexcept;
  void (*skip)(void*) noexcept;
  bool (*online)(const void*) noexcept;
  Status (*importances)(const void*, std::span<T>) noexcept;
  void (*archive)(void*, Archive&) noexcept;
  Status (*construct_blank)(const void*, void* place, Resources) noexcept;
  void (*destroy)(void*) noexcept;
};

template <Regressor M>
struct Erased {
  using T = typename M::Scalar;
  using Row = std::span<const T>;
  using Rows = MatrixView<const T>;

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
    if constexpr (requires { cast(model).memory_needed(rows, inputs, workers); }) {
      return cast(model).memory_needed(rows, inputs, workers);
    } else if constexpr (requires { M::memory_needed(cast(model).options(), rows, inputs, workers); }) {
      return M::memory_needed(cast(model).options(), rows, inputs, workers);
    } else {
      return 0;
    }
  }

  static Result<FitSummary> fit(void* model, Rows x, Row y) noexcept { return cast(model).fit(x, y); }
  static Result<T> predict(const void* model, Row row) noexcept { return cast(model).predict(row); }
  static Status predict_batch(const void* model, Rows x, std::span<T> out) noexcept {
    return cast(model).predict(x, out);
  }

  static Result<T> issue(void* model, Row row) noexcept {
    if constexpr (requires { cast(model).issue(row); }) {
      return cast(model).issue(row);
    } else {
      return predict(model, row);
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
  T forecast(std::span<const T> row) const noexcept { return table->predict(model, row).value_or(missing<T>()); }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
