// Models that were trained elsewhere, as members of ensembles.
#include "api.hpp"

namespace api {

void frozen_models(Svr<float> svr, Mlp<float> mlp, TreeEnsemble<float> trees, Rows x, Row y, Out out, Bytes file) {
  static_assert(Regressor<TreeEnsemble<double>> && Regressor<Frozen<Svr<float>>> && Regressor<Frozen<Mlp<double>>>);
  static_assert(Frozen<Svr<float>>::name == "frozen-svr" && !Frozen<Mlp<float>>::accepts_missing);
  Frozen<Svr<float>> frozen(std::move(svr));
  is<Result<FitSummary>>(frozen.fit(x, y), trees.fit(x, y));
  is<Result<float>>(frozen.predict(y));
  is<Status>(frozen.predict(x, out));
  is<bool>(frozen.fitted());
  is<Size>(frozen.inputs(), frozen.model().support_vectors());
  is<Result<Frozen<Mlp<float>>>>(Frozen<Mlp<float>>::from_parts(std::move(mlp), y, y, heap()),
                                 load<Frozen<Mlp<float>>>(file));
}

}  // namespace api
