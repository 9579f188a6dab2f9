// Start-up for QEMU's MPS2 boards. It uses nothing of the C library, and prints through semihosting.
#ifdef __ARM_ARCH_7EM__
#include <algorithm>
#include <array>
#include <cstdint>

#include "board.hpp"

using Handler = void (*)();

// From cortex_m.ld.
extern "C" {
extern std::uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_bottom[], stack_top[];
extern std::byte storage_start[], storage_end[];
extern Handler init_start[], init_end[];
}

namespace {

constexpr std::uint32_t paint = 0xa5c3e187;

void semihost(std::uint32_t operation, std::uintptr_t argument) {
  asm volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

[[noreturn]] void halt(bool fine) {
  for (;;) {
    semihost(0x18, fine ? 0x20026 : 0x20023);  // SYS_EXIT: application exit, or run-time error.
  }
}

[[noreturn]] void fault() {
  board::print("hard fault\n");
  halt(false);
}

}  // namespace

extern "C" [[noreturn]] void reset() {
  auto& coprocessor_access = *reinterpret_cast<volatile std::uint32_t*>(0xe000ed88);
  coprocessor_access = coprocessor_access | (0xfU << 20U);  // Turns the FPU on.
  asm volatile("dsb\n isb" : : : "memory");

  std::uint32_t* in_use = nullptr;
  asm volatile("mov %0, sp" : "=r"(in_use));
  for (volatile std::uint32_t* word = stack_bottom; word < in_use; ++word) {
    *word = paint;
  }
  std::copy_n(data_image, data_end - data_start, data_start);
  std::fill(bss_start, bss_end, 0);
  std::for_each(init_start, init_end, [](Handler constructor) { constructor(); });
  halt(firmware_main());
}

// After the initial stack pointer: reset, NMI and hard fault.
[[gnu::section(".vectors"), gnu::used]] const std::array<Handler, 3> vectors{reset, fault, fault};

void board::print(const char* text) { semihost(0x04, reinterpret_cast<std::uintptr_t>(text)); }  // SYS_WRITE0

std::span<std::byte> board::storage() { return {storage_start, storage_end}; }

// Under -icount an instruction takes a nanosecond, and SysTick counts down at 25 MHz.
long board::instructions() {
  constexpr std::uint32_t top = 0xffffff;
  auto* const systick = reinterpret_cast<volatile std::uint32_t*>(0xe000e010);  // Control, reload, current value.
  const std::uint32_t ticks = (top + 1 - systick[2]) & top;
  systick[1] = top;
  systick[2] = 0;
  systick[0] = 5;  // On, from the processor's clock.
  return 40 * static_cast<long>(ticks);
}

std::size_t board::stack_peak() {
  const std::uint32_t* deepest =
      std::find_if(stack_bottom, stack_top, [](std::uint32_t word) { return word != paint; });
  return static_cast<std::size_t>(stack_top - deepest) * sizeof paint;
}
#endif
