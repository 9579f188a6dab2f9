#include <doctest/doctest.h>

#include <cmath>
#include <loadcast/kernels/cholesky.hpp>
#include <loadcast/kernels/neural.hpp>
#include <loadcast/kernels/product.hpp>
#include <loadcast/kernels/weighted_sums.hpp>
#include <loadcast/kernels/working_pair.hpp>
#include <vector>

#include "support/comparison.hpp"
#include "support/table.hpp"

using namespace loadcast;
using namespace loadcast::detail;
using support::largest_difference;

namespace {

template <class T>
constexpr double rounding = sizeof(T) == 4 ? 2e-5 : 1e-13;

template <class T>
support::Table<T> noise(std::size_t rows, std::size_t cols, std::uint64_t seed = 1) {
  return support::smooth_problem<T>(rows, cols, seed).x;
}

/// `work(lanes)` returns what a kernel gave on those lanes.
template <class T, class Work>
void check_against_scalar(const Work& work) {
  CHECK(largest_difference(work(Lanes<T>{}), work(ScalarLanes<T>{})) < rounding<T>);
}

}  // namespace

TEST_CASE_TEMPLATE("powers of two are right to a few units in the last place", T, float, double) {
  using L = Lanes<T>;
  std::vector<T> x = noise<T>(padded<T>(2000), 1).values;
  x[0] = 1;
  x[1] = -1;
  std::vector<T> ratios(x.size());
  for (const T reach : {T{1}, exponent_limit<T>}) {
    for (std::size_t at = 0; at < x.size(); at += L::width) {
      L::store(&x[at], L::load(&x[at]) * reach);
      L::store(&ratios[at], power_of_two<T>(L::load(&x[at])));
    }
    for (std::size_t at = 0; at < x.size(); ++at) {
      ratios[at] /= std::exp2(x[at]);
    }
    CHECK(largest_difference(ratios, std::vector<T>(x.size(), 1)) < 4 * std::numeric_limits<T>::epsilon());
  }
}

TEST_CASE_TEMPLATE("activations and their slopes match the scalar lanes and the standard library", T, float, double) {
  std::vector<T> x = noise<T>(padded<T>(50), 1).values;
  x[0] = T(1e30);
  x[1] = T(-1e30);
  x[2] = 7;
  for (const Activation activation : {Activation::relu, Activation::tanh, Activation::logistic}) {
    std::vector<T> found = x;
    std::vector<T> exact = x;
    activate(activation, found.data(), x.size());
    for (T& at : exact) {
      const T squashed = activation == Activation::tanh ? std::tanh(at) : (1 + std::tanh(at / 2)) / 2;
      at = activation == Activation::relu ? std::max(at, T{0}) : squashed;
    }
    CHECK(largest_difference(found, exact) < 4 * std::numeric_limits<T>::epsilon());
    check_against_scalar<T>([&]<class L>(L) {
      std::vector<T> outputs = x;
      std::vector<T> slopes(x.size(), 3);
      activate<T, L>(activation, outputs.data(), x.size());
      chain_activation<T, L>(activation, outputs.data(), slopes.data(), x.size());
      return slopes;
    });
  }
}

TEST_CASE_TEMPLATE("the vector kernels and a step of Adam match the scalar lanes", T, float, double) {
  check_against_scalar<T>([]<class L>(L) {
    support::Table<T> table = noise<T>(5, padded<T>(37));
    const auto row = [&](std::size_t index) { return table.view().row(index).data(); };
    std::fill_n(row(2), table.cols, T(0.3));
    adam_step<T, L>(row(0), row(1), row(2), row(3), T(0.1), table.cols);
    shift_and_scale<T, L>(row(0), row(1), row(3), row(4), 37);
    *row(3) = shifted_dot<T, L>(row(0), row(1), row(4), 37);
    return table.values;
  });
}

TEST_CASE_TEMPLATE("products match plain loops at every size of tile", T, float, double) {
  for (const std::size_t rows : {1U, 5U, 6U, 13U}) {
    for (const std::size_t cols : {1U, 17U, 103U}) {
      const auto left = noise<T>(rows, 7, 1);
      const auto right = noise<T>(7, padded<T>(cols), 2);
      const auto start = noise<T>(rows, right.cols, 3);
      auto exact = start;
      for (std::size_t at = 0; at < exact.values.size(); ++at) {
        for (std::size_t inner = 0; inner < 7; ++inner) {
          exact.values[at] += left.view()(at / right.cols, inner) * right.view()(inner, at % right.cols);
        }
      }
      const auto product = [&]<class L>(L) {
        auto out = start;
        Product<T, L>{LeftFactor<T>::plain(left.view()), right.view(), out.view(), out.view()}.run();
        return out.values;
      };
      CHECK(largest_difference(product(Lanes<T>{}), exact.values) < rounding<T>);
      check_against_scalar<T>(product);
    }
  }
}

TEST_CASE_TEMPLATE("Cholesky solves with a Gram matrix, and refuses an indefinite one", T, float, double) {
  for (const std::size_t size : {1U, 6U, 11U, 53U}) {
    const auto rows = noise<T>(70, gram_stride<T>(size));
    support::Table<T> gram{.rows = size, .cols = rows.cols};
    support::Table<T> factor{.rows = size, .cols = size};
    add_gram<T>(rows.view(), gram.view());
    REQUIRE(cholesky_factor_sum<T>(gram.view(), [](std::size_t) { return T{2}; }, factor.view()));

    const std::vector<T> x = noise<T>(size, 1, 2).values;
    std::vector<T> b(size);
    add_scaled(b.data(), T{2}, x.data(), size);
    for (std::size_t row = 0; row < rows.rows; ++row) {
      add_scaled(b.data(), dot(&rows.view()(row, 0), x.data(), size), &rows.view()(row, 0), size);
    }
    cholesky_solve<T>(factor.view(), b.data());
    CHECK(largest_difference(b, x) < rounding<T>);

    std::vector<T> unit(size);
    unit[size / 2] = 1;
    cholesky_solve<T>(factor.view(), unit.data());
    CHECK(cholesky_inverse_diagonal<T>(factor.view(), size / 2, b.data()) == doctest::Approx(unit[size / 2]));
    gram.view()(size - 1, size - 1) = 0;
    CHECK(!cholesky_factor(gram.view()));
  }
  std::vector<T> small{4, 0, 2, 10};
  REQUIRE(cholesky_factor<T>({small.data(), 2, 2}));
  CHECK(cholesky_log_determinant<T>({small.data(), 2, 2}) == doctest::Approx(std::log(36)));
}

TEST_CASE_TEMPLATE("sums over panels match the scalar lanes, for one query and for many", T, float, double) {
  for (const std::size_t count : {1U, 63U, 131U}) {
    const std::size_t room = Panels<T>::padded(count);
    const auto coordinates = noise<T>(room, 5);
    const Panels<T> points{coordinates.values.data(), count, 5};
    std::vector<T> weights = noise<T>(count, 1, 2).values;
    weights.resize(room);
    const std::vector<T> multiples(room, 300);  // Far enough to reach the exponent's limit.
    const auto queries = noise<T>(max_queries, 5, 3);
    const auto check = [&](auto profile) {
      check_against_scalar<T>([&]<class L>(L) {
        std::vector<T> out(max_queries + room);
        T alone = 0;
        weighted_sums<T, L>(points, weights.data(), queries.view(), profile, out.data());
        weighted_sums<T, L>(points, weights.data(), queries.view().slice(3, 1), profile, &alone);
        CHECK(alone == out[3]);
        profile_row<T, L>(points, queries.values.data(), profile, &out[max_queries]);
        return out;
      });
    };
    check(GaussianProfile<T>{T(0.7)});
    check(GaussianProfile<T, true>{T(0.1), multiples.data()});
    check(PolynomialProfile<T>{T(0.2), T(0.5), 3});
    check_against_scalar<T>([&]<class L>(L) {
      std::vector<T> out(Panels<T>::width);
      CHECK(!any_nearer<T, L>(points.panel(0), queries.values.data(), 0, out.data()));
      CHECK(any_nearer<T, L>(points.panel(0), queries.values.data(), std::ranges::min(out) * T(1.001), out.data()));
      return out;
    });
  }
}

TEST_CASE_TEMPLATE("SMO's passes choose the pair that the scalar lanes choose, also among ties", T, float, double) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    check_against_scalar<T>([&]<class L>(L) {
      support::Table<T> table = noise<T>(5, padded<T>(77), seed);
      for (T& value : table.values) {
        value = std::round(2 * value) / 4;
      }
      const auto row = [&](std::size_t index) { return table.view().row(index).data(); };
      const std::vector<T> diagonal(table.cols, 1);
      const Slopes<T> slopes{row(0), row(1), row(2), table.cols};
      const Violation<T> worst = step_and_find_riser<T, L>(slopes, 1, row(3), row(4));
      const std::size_t faller = find_faller<T, L>(slopes, worst, row(3), diagonal.data());
      table.values.insert(table.values.end(), {T(worst.riser), worst.least_up, worst.greatest_down, T(faller)});
      return table.values;
    });
  }
}
