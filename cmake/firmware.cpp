// The C interface in an ESP-IDF or Zephyr build. firmware.cmake names the methods that Kconfig chose.
#include <loadcast/loadcast.h>
