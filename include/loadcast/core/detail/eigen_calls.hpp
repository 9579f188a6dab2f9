#pragma once

#include <concepts>
#include <cstddef>
#include <loadcast/core/detail/eigen_traits.hpp>
#include <loadcast/core/regressor.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

template <class X, class T>
concept RowsInPlace = EigenLike<X, const T> && EigenContiguousRows<X>;

/// The Eigen arguments that a view or a span does not take as they are.
template <class X, class T>
concept EigenRows = EigenDense<X> && (!RowsInPlace<X, T> || EigenTemporary<X>);
template <class V, class T>
concept EigenValues = EigenDense<V> && !std::convertible_to<V, std::span<T>>;

template <class X, class V, class T>
concept EigenRowsOrValues =
    EigenRows<X, std::remove_const_t<T>> || (EigenValues<V, T> && std::convertible_to<X, MatrixView<const T>>);

/// A model's calls, for Eigen's arguments. Each turns them into views, and calls the model's own of that name.
///
/// `Model` makes those that it has public with `using`, befriends this class, and has a `memory()` for a fit's copies.
/// The default template arguments are for an argument in braces.
template <class Model, Real T>
class EigenCalls {
  using Rows = MatrixView<const T>;
  using Row = std::span<const T>;
  using Out = std::span<T>;

 protected:
  template <class X = Rows, class Y = Row>
    requires EigenRowsOrValues<X, Y, const T>
  Result<FitSummary> fit(X&& x, Y&& y) {
    return train_on(x, y, [&](Rows rows, Row targets) { return derived().fit(rows, targets); });
  }

  template <class X = Rows, class Y = Row>
    requires EigenRowsOrValues<X, Y, const T>
  Result<FitSummary> partial_fit(X&& x, Y&& y) {
    return train_on(x, y, [&](Rows rows, Row targets) { return derived().partial_fit(rows, targets); });
  }

  /// A `Result` of one value for a type of vector, which is one row; else of a vector, with a value for each row.
  template <EigenValues<const T> X>
  auto predict(const X& x) const {
    if constexpr (X::IsVectorAtCompileTime) {
      return adapter<X>().with_row(x, [&](Row values) { return derived().predict(values); });
    } else {
      return adapter<X>().into_vector(x, [&](Out out) { return derived().predict(x, out); });
    }
  }

  template <class X = Rows, class V = Out>
    requires EigenRowsOrValues<X, V, T>
  Status predict(X&& x, V&& out) const {
    return fill</*Independent=*/true>(x, out, [&](Rows rows, Out values) { return derived().predict(rows, values); });
  }

  template <class X = Rows, class V = Out>
    requires EigenRowsOrValues<X, V, T>
  Status forecast(X&& x, V&& out) const {
    return fill</*Independent=*/false>(x, out, [&](Rows rows, Out values) { return derived().forecast(rows, values); });
  }

  template <class X = Row, class V = Out>
    requires(EigenValues<X, const T> || EigenValues<V, T>)
  Status predict_members(X&& row, V&& out) const {
    return adapter<X>().with_row(row, [&](Row values) {
      return adapter<X>().with_output(out, [&](Out forecasts) { return derived().predict_members(values, forecasts); });
    });
  }

  template <EigenValues<const T> X>
  Result<T> predict_at(const X& row, std::size_t lead) const {
    return adapter<X>().with_row(row, [&](Row values) { return derived().predict_at(values, lead); });
  }

  template <EigenValues<const T> X>
  Result<T> issue(const X& row) {
    return adapter<X>().with_row(row, [&](Row values) { return derived().issue(values); });
  }

  template <EigenValues<const T> X>
  Status update(const X& row, T target) {
    return adapter<X>().with_row(row, [&](Row values) { return derived().update(values, target); });
  }

 private:
  Model& derived() noexcept { return static_cast<Model&>(*this); }
  const Model& derived() const noexcept { return static_cast<const Model&>(*this); }

  template <class X>
  static auto adapter() noexcept {
    static_assert(has_eigen_adapter<T, X>(), "include <loadcast/eigen.hpp> to give a model this Eigen type");
    return EigenAdapter<std::conditional_t<true, T, X>>();
  }

  /// A temporary has a name here, and outlives the call. That much needs no eigen.hpp, as in 1.0.
  template <class X, class Y, class Call>
  Result<FitSummary> train_on(X& x, Y& y, const Call& call) {
    if constexpr (RowsInPlace<X, T> && std::convertible_to<Y&, Row>) {
      return call(x, y);
    } else {
      return adapter<X>().with_examples(x, y, derived().memory(), call);
    }
  }

  /// Rows that are independent of each other can be copied a few at a time.
  template <bool Independent, class X, class V, class Call>
  static Status fill(X& x, V& out, const Call& call) {
    if constexpr (RowsInPlace<X, T> && std::convertible_to<V&, Out>) {
      return call(x, out);
    } else if constexpr (Independent) {
      return adapter<X>().in_chunks(x, out, call);
    } else {
      return adapter<X>().at_once(x, out, call);
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
