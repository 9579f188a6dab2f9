#include <doctest/doctest.h>

#include <array>
#include <loadcast/kernels/interpolated.hpp>
#include <vector>

using namespace loadcast::detail;

// Small whole numbers and quarters, so that every order of summing is exact.
TEST_CASE_TEMPLATE("an interpolated dot product counts each value once, at every size", T, float, double) {
  for (std::size_t size = 0; size < 70; ++size) {
    std::vector<T> from;
    std::vector<T> to;
    std::vector<T> x;
    T expected = 0;
    for (std::size_t at = 0; at < size; ++at) {
      from.push_back(static_cast<T>(at % 7) + 1);
      to.push_back(static_cast<T>(at % 5) + 2);
      x.push_back(static_cast<T>(at) - T{20.5});
      expected += ((3 * from[at]) + to[at]) / 4 * x[at];
    }
    CHECK(interpolated_dot(from.data(), to.data(), T{0.25}, x.data(), size) == expected);
  }
}

TEST_CASE_TEMPLATE("sums side by side stay apart", Values, std::array<float, 3>, std::array<float, 8>,
                   std::array<double, 4>) {
  using T = typename Values::value_type;
  std::array<Values, 5> from{};
  std::array<Values, 5> to{};
  std::array<Values, 5> x{};
  std::array<const Values*, 5> terms{};
  Values expected{};
  Values by_products{};
  for (std::size_t term = 0; term < terms.size(); ++term) {
    for (std::size_t at = 0; at < expected.size(); ++at) {
      from[term][at] = static_cast<T>(term + at);
      to[term][at] = static_cast<T>(term * at);
      x[term][at] = static_cast<T>(term) - static_cast<T>(3 * at);
      expected[at] += ((3 * from[term][at]) + to[term][at]) / 4 * x[term][at];
    }
    terms[term] = &x[term];
    add_product(by_products, times(from[term], T{0.75}), x[term]);
    add_product(by_products, times(to[term], T{0.25}), x[term]);
  }
  CHECK(interpolated_dots(from, to, T{0.25}, terms) == expected);
  CHECK(by_products == expected);
}
