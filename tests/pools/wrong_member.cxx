// Must not compile: short_error.cmake holds the compiler's message to a few lines that name the fault.
#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>

struct CannotPredict {
  using Scalar = float;
  loadcast::Result<loadcast::FitSummary> fit(loadcast::MatrixView<const float> x, std::span<const float> y);
};

#ifdef SELECTOR
using Wrong = loadcast::AdaptiveFrameSelector<loadcast::FrameA, loadcast::AbsoluteLoss, CannotPredict>;
#elif defined(STACKED)
using Wrong = loadcast::StackedHoltEnsemble<CannotPredict>;
#else
using Wrong = loadcast::RollingWeightedEnsemble<CannotPredict>;
#endif
