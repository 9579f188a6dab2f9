#include "firmware/board.hpp"

extern "C" int app_main();

bool firmware_main() {
  const bool fine = app_main() == 0;
  board::report("stack", static_cast<long>(board::stack_peak()));
  return fine;
}
