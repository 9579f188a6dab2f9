# shellcheck shell=bash
# Starts a stage: it stops at the first failure, runs in the checkout, and has the folder $work.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"
work=$root/build/ci/$(basename "$0")
mkdir -p "$work"
cd "$root"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# shellcheck disable=SC2034  # For the stages. These are the flags of cmake/development.cmake.
read -ra strict <<<"-std=c++20 -Iinclude $(grep -oE -- '-W[a-z-]+' cmake/development.cmake | xargs)"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# sources PATTERN...: the project's files, new ones included.
sources() { git ls-files -co --exclude-standard -- "$@"; }

# each FUNCTION ITEM...: calls FUNCTION on each item, $jobs at a time, and fails if any call did.
# Call it on a line of its own: inside a condition, bash would let FUNCTION go on after a failure.
each() {
  local item started=() failed=0
  for item in "${@:2}"; do
    while [ "$(jobs -pr | wc -l)" -ge "$jobs" ]; do sleep 0.2; done
    "$1" "$item" &
    started+=($!)
  done
  for item in "${started[@]}"; do
    wait "$item" || failed=$((failed + 1))
  done
  [ $failed -eq 0 ] || fail "$failed of ${#started[@]} calls of $1"
}
