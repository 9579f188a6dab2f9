// QEMU's virt board with 32-bit RISC-V. picolibc starts it, and prints through semihosting.
#if defined(__riscv) && __riscv_xlen == 32
#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "board.hpp"

extern "C" {
#include <semihost.h>

extern std::uint32_t __heap_end[], __stack[];  // From picolibc's linker script: the stack lies between them.
}

namespace {

constexpr std::uint32_t paint = 0xa5c3e187;
std::array<std::byte, 1U << 20U> partition;

}  // namespace

void board::print(const char* text) { sys_semihost_write0(text); }

std::span<std::byte> board::storage() { return partition; }

// Under -icount, QEMU counts them exactly.
long board::instructions() {
  static std::uint32_t before = 0;
  std::uint32_t retired = 0;
  asm volatile(".option push\n .option arch, +zicsr\n rdinstret %0\n .option pop" : "=r"(retired));
  return static_cast<long>(retired - std::exchange(before, retired));
}

std::size_t board::stack_peak() {
  return sizeof paint *
         static_cast<std::size_t>(__stack - std::find_if(__heap_end, __stack, [](auto word) { return word != paint; }));
}

int main() {
  std::uint32_t* in_use = nullptr;
  asm volatile("mv %0, sp" : "=r"(in_use));
  std::fill<volatile std::uint32_t*>(__heap_end, in_use - 16, paint);  // It spares the frame of std::fill.
  return firmware_main() ? 0 : 1;
}
#endif
