# shellcheck shell=bash
# Shared by the run scripts: installs what is missing and configures builds. All messages go to standard error.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034  # For the scripts that source this one.
jobs=${LOADCAST_JOBS:-$(getconf _NPROCESSORS_ONLN)}
venv=${LOADCAST_VENV:-$root/build/venv}

# in_turn LOCK COMMAND...: runs the command once no other holds the file LOCK, since installers cannot run side by side.
in_turn() {
  mkdir -p "$(dirname "$1")"
  {
    ! command -v flock >/dev/null || flock 8
    "${@:2}" 8>&-
  } 8>"$1"
}

absent_packages() {
  local name
  for name in "$@"; do
    dpkg-query -W -f '${Status}\n' "$name" 2>/dev/null | grep -q 'ok installed' || echo "$name"
  done
}

install_packages() {
  local absent as_root=()
  mapfile -t absent < <(absent_packages "$@")
  [ ${#absent[@]} -gt 0 ] || return 0
  echo "Installing ${absent[*]}" >&2
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  { "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "${absent[@]}"; } >&2 </dev/null ||
    echo "Could not install ${absent[*]}; trying without." >&2
}

# need_packages NAME...: installs the Debian packages that are missing. Elsewhere CMake finds or fetches them.
need_packages() {
  command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 0
  [ -z "$(absent_packages "$@")" ] || in_turn "$root/build/packages.lock" install_packages "$@"
}

# install_python FILE STAMP
install_python() {
  [ ! -e "$2" ] || return 0
  need_packages python3-venv
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv" >&2
  "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check -r "$1" >&2
  touch "$2"
}

# need_python FILE: installs a requirements file into the project's virtual environment, once.
need_python() {
  local stamp
  stamp=$venv/installed-$(cksum <"$1" | cut -d' ' -f1)
  [ -e "$stamp" ] || in_turn "$venv.lock" install_python "$1" "$stamp"
}

# configure NAME OPTION...: configures build/NAME, unless it already has these options.
configure() {
  local folder=$root/build/$1 extra=()
  shift
  [ "$(cat "$folder/options" 2>/dev/null)" != "$root $*" ] || return 0
  ! command -v ninja >/dev/null || extra+=(-G Ninja)
  ! command -v ccache >/dev/null || extra+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  rm -f "$folder/CMakeCache.txt"
  cmake -S "$root" -B "$folder" --log-level=WARNING "${extra[@]}" "$@" >&2
  echo "$root $*" >"$folder/options"
}

# native_flag: the compiler's flag for this processor's instructions, where it has one.
native_flag() {
  if "${CXX:-c++}" -march=native -E -x c++ /dev/null >/dev/null 2>&1; then echo -march=native; fi
}
