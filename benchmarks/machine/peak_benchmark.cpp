#include "support/frame.hpp"

namespace {

const bench::Part peak("machine/peak", [] {
  bench::figure("peak/arithmetic", bench::peak().flops / 1e9, "GFLOP/s");
  bench::figure("peak/l1", bench::peak().l1_bytes / 1e9, "GB/s");
  bench::figure("peak/l2", bench::peak().l2_bytes / 1e9, "GB/s");
  bench::figure("peak/l3", bench::peak().l3_bytes / 1e9, "GB/s");
});

}  // namespace
