// The parts that run all three methods. They share this file because each method takes long to compile.
#include <loadcast/forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/methods/tiny.hpp>

#include "forecaster/backtests.hpp"
#include "forecaster/calls.hpp"
#include "forecaster/fleet.hpp"
#include "forecaster/openstef.hpp"

namespace {

using Auto = loadcast::Auto<float>;
using Edge = loadcast::Edge<float>;
using Tiny = loadcast::Tiny<float>;

const bench::Part backtest("forecaster/backtest", [] {
  const backtests::Peer peer = backtests::lightgbm();
  backtests::measure<Auto>(peer);
  backtests::measure<Edge>(peer);
  backtests::measure<Tiny>(peer);
});

const bench::Part four_weeks("forecaster/openstef", openstef::measure<Auto, Edge, Tiny>);

const bench::Part auto_calls("forecaster/calls/auto", calls::measure<Auto>);
const bench::Part edge_calls("forecaster/calls/edge", calls::measure<Edge>);
const bench::Part tiny_calls("forecaster/calls/tiny", calls::measure<Tiny>);

const bench::Part auto_fleet("forecaster/fleet/auto", [] { fleet::measure<Auto>(200); });  // Each takes megabytes.
const bench::Part edge_fleet("forecaster/fleet/edge", [] { fleet::measure<Edge>(10'000); });
const bench::Part tiny_fleet("forecaster/fleet/tiny", [] { fleet::measure<Tiny>(10'000); });

}  // namespace
