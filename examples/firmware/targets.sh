# shellcheck shell=bash
# shellcheck disable=SC2034  # The variables are for the caller.
# How to build and start a program that is written against board.hpp, on each target.
firmware=$(dirname "${BASH_SOURCE[0]}")
bare_qemu=(-icount shift=0 -nodefaults -nic none -display none -chardev "file,id=out,path=/dev/stdout,append=on"
  -semihosting-config "enable=on,chardev=out" -kernel)

# Debian 12 has a C++ library for bare-metal ARM alone. Optimised, loadcast needs only its headers, which hold no code
# for one processor. -I puts them before picolibc's, which they wrap.
libstdcxx=$(echo /usr/include/newlib/c++/*)
borrowed_libstdcxx=(-I"$libstdcxx" -I"$libstdcxx/arm-none-eabi")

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
    rv32imafc) use_riscv -march=rv32imafc -mabi=ilp32f ;;
    rv32imac) use_riscv -march=rv32imac -mabi=ilp32 ;;
    *) echo "There is no target '$1': name host, aarch64, armhf, cortex-m7, cortex-m4f, rv32imafc or rv32imac." >&2 && return 2 ;;
  esac
}

use_cortex_m() {
  tools=arm-none-eabi-
  flags+=(-Os -mthumb -mfloat-abi=hard --specs=nano.specs "${@:2}")
  board=("$firmware/board_cortex_m.cpp" -nostartfiles -T "$firmware/cortex_m.ld" "-Wl,--gc-sections")
  start=(qemu-system-arm -M "$1" "${bare_qemu[@]}")
}

use_riscv() {
  tools=riscv64-unknown-elf-
  flags+=(-Os --specs=picolibc.specs "${borrowed_libstdcxx[@]}" "$@")
  # With no C++ library to link, the others are named.
  riscv_link=(--crt0=hosted --oslib=semihost -T "$firmware/riscv.ld" -nodefaultlibs
    "-Wl,--start-group,-lc,-lsemihost,-lgcc,--end-group")
  board=("$firmware/board_riscv.cpp" "${riscv_link[@]}")
  start=(qemu-system-riscv32 -M virt -bios none "${bare_qemu[@]}")
}

# flash_bytes FILE: code, constants and the first values of variables.
flash_bytes() { "${tools}size" "$1" | awk 'NR == 2 { print $1 + $2 }'; }
