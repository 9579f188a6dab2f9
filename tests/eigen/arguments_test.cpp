#include <doctest/doctest.h>

#include <array>
#include <loadcast/core/arena.hpp>
#include <loadcast/eigen.hpp>
#include <loadcast/models/linear.hpp>
#include <vector>

#include "support/malloc_counter.hpp"

using namespace loadcast;

namespace {

/// Notes what a model is given. It predicts the sum of each value times its column's number, from 1.
struct Recorder : detail::EigenCalls<Recorder, float> {
  using EigenCalls::fit, EigenCalls::predict;

  RowMatrix<float> rows;
  Eigen::VectorXf targets;
  const float* rows_at = nullptr;
  const float* targets_at = nullptr;

  static Memory& memory() { return heap(); }

  Result<FitSummary> fit(MatrixView<const float> x, std::span<const float> y) {
    rows = as_eigen(x);
    targets = as_eigen(y);
    rows_at = x.data();
    targets_at = y.data();
    return FitSummary{};
  }

  Result<float> predict(std::span<const float> row) const {
    float sum = 0;
    for (std::size_t col = 0; col < row.size(); ++col) {
      sum += static_cast<float>(col + 1) * row[col];
    }
    return sum;
  }

  Status predict(MatrixView<const float> x, std::span<float> out) const {
    LOADCAST_TRY(detail::check_output(x.rows(), out.size()));
    for (std::size_t row = 0; row < x.rows(); ++row) {
      out[row] = *predict(x.row(row));
    }
    return {};
  }
};

/// Small whole numbers, so that every sum is exact.
Eigen::MatrixXf whole_numbers(Eigen::Index rows, Eigen::Index cols) {
  return Eigen::MatrixXf::NullaryExpr(rows, cols, [](Eigen::Index row, Eigen::Index col) {
    return static_cast<float>((row * 7 + col * col * 3 + row / 11) % 19);
  });
}

Eigen::VectorXf weighted_sums(const Eigen::MatrixXf& x) {
  return x.lazyProduct(Eigen::VectorXf::LinSpaced(x.cols(), 1, static_cast<float>(x.cols())).array().round().matrix());
}

/// Eigen's own evaluation of the expression is the reference. Returns where the model read it.
template <class X>
const float* check_rows(const Eigen::DenseBase<X>& x) {
  const Eigen::MatrixXf expected = x.derived().matrix();
  Recorder model;
  REQUIRE(model.fit(x.derived(), std::array{1.0F}));
  CHECK((model.rows == expected));
  Eigen::VectorXf out(x.rows());
  REQUIRE(model.predict(x, out));
  CHECK((out == weighted_sums(expected)));
  return model.rows_at;
}

}  // namespace

TEST_CASE("contiguous rows are read in place") {
  const RowMatrix<float> x = whole_numbers(700, 5);
  const Eigen::MatrixXf by_column = x;
  using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
  CHECK(check_rows(x) == x.data());
  CHECK(check_rows(x.block(3, 1, 600, 3).array()) == &x(3, 1));
  CHECK(check_rows(by_column.transpose()) == by_column.data());
  CHECK(check_rows(by_column.middleCols(2, 1)) == &by_column(0, 2));
  CHECK(check_rows(Eigen::Map<const Eigen::MatrixXf, 0, Strides>(x.data(), 350, 5, Strides(1, 10))) == x.data());
}

TEST_CASE("every other expression arrives with the values that Eigen gives it") {
  const Eigen::MatrixXf x = whole_numbers(700, 5);
  const RowMatrix<float> by_row = x;
  const Eigen::MatrixXd doubles = x.cast<double>();
  check_rows(x);
  check_rows(x.block(3, 1, 600, 3));
  check_rows((x.array() * 2) + 1);
  check_rows(x * x.topRows(5));
  check_rows(doubles.cast<float>());
  check_rows(by_row(Eigen::seq(699, 0, -3), Eigen::seq(0, 4)));
  check_rows(by_row(Eigen::seq(0, 9), std::array{4, 0}));
  check_rows(whole_numbers(2, 2500));  // A row that is too wide for the stack.
  check_rows(Eigen::MatrixXf(0, 3));
}

TEST_CASE("targets, rows and outputs may be any vector, and mix with spans") {
  const Eigen::MatrixXf x = whole_numbers(700, 5);
  const RowMatrix<float> by_row = x;
  const Eigen::VectorXf expected = weighted_sums(x);
  Recorder model;
  REQUIRE(model.fit(x, x.col(1)));
  CHECK(model.targets_at == &x(0, 1));
  REQUIRE(model.fit({by_row.data(), 700, 5}, by_row.middleCols(1, 1)));
  CHECK((model.targets == x.col(1)));
  REQUIRE(model.fit(x, {expected.data(), 700}));
  CHECK(model.targets_at == expected.data());
  REQUIRE(model.fit(RowMatrix<float>(x), Eigen::VectorXf(-expected)));
  CHECK((model.targets == -expected));
  CHECK(model.fit(x, x).error().code == ErrorCode::size_mismatch);

  CHECK(*model.predict(x.row(9)) == expected(9));
  CHECK(*model.predict(by_row.row(9).transpose()) == expected(9));
  CHECK((*model.predict(x) == expected));
  RowMatrix<float> table = RowMatrix<float>::Zero(700, 3);
  REQUIRE(model.predict(x, table.col(0)));
  REQUIRE(model.predict(by_row, table.col(2)));
  CHECK((table.col(0) == expected && table.col(1).isZero() && table.col(2) == expected));
  std::vector<float> plain(700);
  REQUIRE(model.predict(x, plain));
  CHECK((as_eigen(std::span(plain)) == expected));
  CHECK(model.predict(x, table.col(0).head(699)).error().code == ErrorCode::size_mismatch);
  CHECK(model.predict(x, table).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("a fit's one copy is in the model's memory, and predictions take none") {
  const Eigen::MatrixXf x = whole_numbers(640, 4);
  const Eigen::VectorXf y = weighted_sums(x);
  const std::size_t in_place = Linear<float>::memory_needed({}, 640, 4) + Memory::alignment;
  std::vector<std::byte> buffer(in_place + (640 * 4 * sizeof(float)));
  {
    Arena tight({buffer.data(), in_place});
    Linear<float> model({}, tight);
    CHECK(model.predict(x).error().code == ErrorCode::not_fitted);
    CHECK(model.fit(x, y).error().code == ErrorCode::out_of_memory);
    CHECK(model.fit(RowMatrix<float>(x), y));
  }
  Arena arena(buffer);
  Linear<float> model({}, arena);
  Eigen::VectorXf out(640);
  Eigen::Vector3f first;
  bool fine = false;
  CHECK(support::mallocs_during([&] {
          fine = model.fit(x, y) && model.predict(x, out) && model.predict(x.row(0));
          first = model.predict(x.topRows<3>()).value();
        }) == 0);
  REQUIRE(fine);
  CHECK(out.isApprox(y, 1e-3F));
  CHECK(first.isApprox(y.head<3>(), 1e-3F));
  CHECK(model.predict(x.leftCols(3)).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("views and Eigen's types show each other's values") {
  RowMatrix<float> x = whole_numbers(4, 3);
  as_eigen(MatrixView<float>(x).columns(1, 2))(2, 1) = -1;
  as_span(x.row(3))[1] = -2;
  CHECK(x(2, 2) == -1);
  CHECK(x(3, 1) == -2);

  using Rows = RowMatrix<float>;
  static_assert(detail::EigenTemporary<Rows> && detail::EigenTemporary<const Eigen::ArrayXf> &&
                detail::EigenTemporary<Eigen::Ref<const Rows>>);
  static_assert(!detail::EigenTemporary<Rows&> && !detail::EigenTemporary<Eigen::Map<const Rows>> &&
                !detail::EigenTemporary<Eigen::Ref<Rows>> && !detail::EigenTemporary<decltype(x.topRows(1))>);
}
