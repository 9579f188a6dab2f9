# shellcheck shell=bash
# shellcheck disable=SC2034  # The variables are for the caller.
# How to build and start a program that is written against board.hpp, on each target.
firmware=$(dirname "${BASH_SOURCE[0]}")

# use_target NAME: sets `tools` (their prefix), `flags`, `board` (what to link) and `start` (what runs the program).
use_target() {
  flags=(-std=c++20 -DNDEBUG -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections -Wall -Wextra -Wconversion
    -Wno-missing-field-initializers -Wno-psabi -Werror -I"$firmware" -I"$firmware/../../include")
  board=("$firmware/board_host.cpp" "-Wl,--gc-sections,-z,now")
  case $1 in
    host) tools='' start=() flags+=(-O2) ;;
    aarch64) tools=aarch64-linux-gnu- start=(qemu-aarch64 -L /usr/aarch64-linux-gnu) flags+=(-O2) ;;
    armhf) tools=arm-linux-gnueabihf- start=(qemu-arm -L /usr/arm-linux-gnueabihf) flags+=(-O2) ;;
    cortex-m7) use_cortex_m mps2-an500 -mcpu=cortex-m7 -mfpu=fpv5-d16 ;;
    cortex-m4f) use_cortex_m mps2-an386 -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 ;;
    *) echo "There is no target '$1': name host, aarch64, armhf, cortex-m7 or cortex-m4f." >&2 && return 2 ;;
  esac
}

use_cortex_m() {
  tools=arm-none-eabi-
  flags+=(-Os -mthumb -mfloat-abi=hard --specs=nano.specs "${@:2}")
  board=("$firmware/board_cortex_m.cpp" -nostartfiles -T "$firmware/cortex_m.ld" "-Wl,--gc-sections")
  start=(qemu-system-arm -M "$1" -icount shift=0 -nodefaults -nic none -display none
    -chardev "file,id=out,path=/dev/stdout,append=on" -semihosting-config "enable=on,chardev=out" -kernel)
}

# flash_bytes FILE: code, constants and the first values of variables.
flash_bytes() { "${tools}size" "$1" | awk 'NR == 2 { print $1 + $2 }'; }
