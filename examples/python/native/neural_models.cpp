#include <loadcast/models/mlp.hpp>

#include "model_of.hpp"

namespace binding {

template <>
void name_fields(Fields& fields, loadcast::MlpOptions& options) {
  fields("hidden", options.hidden);
  fields("activation", options.activation, {"relu", "tanh", "logistic"});
  fields("training", options.training, {"adam", "levenberg_marquardt", "bayesian_regularisation", "rprop"});
  fields("loss", options.loss, {"squared", "huber"});
  fields("huber_delta", options.huber_delta);
  fields("l2", options.l2);
  fields("max_epochs", options.max_epochs);
  fields("starts", options.starts);
  fields("validation_fraction", options.validation_fraction);
  fields("patience", options.patience);
  fields("tolerance", options.tolerance);
  fields("batch_size", options.batch_size);
  fields("learning_rate", options.learning_rate);
  fields("final_rate_ratio", options.final_rate_ratio);
  fields("standardise", options.standardise);
  fields("incremental", options.incremental);
  fields("seed", options.seed);
}

void add_neural_models(ModelKinds& kinds) {
  using namespace loadcast;
  add_models<Mlp>(kinds);
  add_imported<Frozen<Mlp<float>>, Frozen<Mlp<double>>>(kinds);
}

ModelPointer import_mlp(bool wide, const Values& given, const std::vector<Rows>& layers, Rows scales) {
  loadcast::MlpOptions options{.incremental = false};
  Fields fields(given);
  name_fields(fields, options);
  fields.finish();
  const auto make = [&]<class T>(T /*type*/) {
    const std::vector<Narrowed<T>> copies(layers.begin(), layers.end());
    std::vector<loadcast::MlpLayer<T>> parts;
    for (const Narrowed<T>& copy : copies) {
      if (copy.rows == 0) {
        refuse("a layer has no biases");
      }
      parts.push_back({.weights = copy.view().slice(0, copy.rows - 1), .biases = copy.view().row(copy.rows - 1)});
    }
    return frozen(checked(loadcast::Mlp<T>::from_parts(options, parts)), scales);
  };
  return wide ? make(double{}) : make(float{});
}

}  // namespace binding
