#include <doctest/doctest.h>

#include <loadcast/core/function_ref.hpp>

namespace {

long twice(const int& value) noexcept { return 2L * value; }
int apply_to_three(loadcast::FunctionRef<int(int)> function) { return function ? function(3) : -1; }

}  // namespace

TEST_CASE("a FunctionRef calls a function, a lambda, and an object that changes as it is called") {
  CHECK(apply_to_three(twice) == 6);
  CHECK(apply_to_three([](int value) { return value + 1; }) == 4);
  auto sum = [total = 0](int value) mutable { return total += value; };
  CHECK(apply_to_three(sum) == 3);
  CHECK(apply_to_three(sum) == 6);
  CHECK(apply_to_three({}) == -1);
  CHECK(apply_to_three(static_cast<int (*)(int)>(nullptr)) == -1);
}

TEST_CASE("a copy of a FunctionRef calls the target, and not the original") {
  const auto one = [](int) { return 1; };
  loadcast::FunctionRef<int(int)> original = one;
  const loadcast::FunctionRef<int(int)> copy = original;
  original = twice;
  CHECK(copy(3) == 1);
}
