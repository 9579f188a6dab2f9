#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <span>

/// The program. It returns whether all went well.
bool firmware_main();

// What the program needs of its board: board_cortex_m.cpp or board_riscv.cpp, or board_host.cpp for a PC.
namespace board {

void print(const char* text);

/// Stands in for the flash partition that holds checkpoints.
std::span<std::byte> storage();

/// The most bytes of stack in use at any time so far.
std::size_t stack_peak();

/// Those since the last call, up to 670 million on Cortex-M. Only the emulator counts them.
long instructions();

/// Prints a line `name number`, without stdio.
inline void report(const char* name, long number) {
  std::array<char, 24> text{' '};
  *std::to_chars(text.data() + 1, text.data() + text.size() - 2, number).ptr = '\n';
  print(name);
  print(text.data());
}

}  // namespace board
