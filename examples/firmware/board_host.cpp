// Runs the same program on Linux, on a painted stack of its own.
#include <ucontext.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>

#include "board.hpp"

namespace {

constexpr std::uint32_t paint = 0xa5c3e187;
alignas(64) std::array<std::uint32_t, 64 * 1024> stack;
std::array<std::byte, 16U << 20U> partition;
bool fine = false;

}  // namespace

void board::print(const char* text) { std::fputs(text, stdout); }

std::span<std::byte> board::storage() { return partition; }

long board::instructions() { return 0; }

std::size_t board::stack_peak() {
  const auto* deepest = std::ranges::find_if(stack, [](std::uint32_t word) { return word != paint; });
  return static_cast<std::size_t>(stack.end() - deepest) * sizeof paint;
}

int main() {
  stack.fill(paint);
  ucontext_t caller{};
  ucontext_t program{};
  getcontext(&program);
  program.uc_stack = {.ss_sp = stack.data(), .ss_size = sizeof stack};
  program.uc_link = &caller;
  makecontext(&program, [] { fine = firmware_main(); }, 0);
  swapcontext(&caller, &program);
  return fine ? 0 : 1;
}
