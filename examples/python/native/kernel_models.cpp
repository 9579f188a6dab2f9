#include <loadcast/models/nearest_neighbours.hpp>
#include <loadcast/models/rbf_network.hpp>
#include <loadcast/models/svr.hpp>

#include "model_of.hpp"

namespace binding {

template <>
void name_fields(Fields& fields, loadcast::SvrOptions& options) {
  fields("kernel", options.kernel, {"gaussian", "polynomial", "linear"});
  fields("c", options.c);
  fields("epsilon", options.epsilon);
  fields("gamma", options.gamma);
  fields("degree", options.degree);
  fields("constant", options.constant);
  fields("tolerance", options.tolerance);
  fields("max_iterations", options.max_iterations);
  fields("cache_bytes", options.cache_bytes);
  fields("shrinking", options.shrinking);
  fields("standardise", options.standardise);
}

template <>
void name_fields(Fields& fields, loadcast::RbfNetworkOptions& options) {
  fields("fuzzy_sets", options.fuzzy_sets);
  fields("max_centres", options.max_centres);
  fields("neighbours", options.neighbours);
  fields("width", options.width);
  fields("l2", options.l2);
}

template <>
void name_fields(Fields& fields, loadcast::NearestNeighboursOptions& options) {
  fields("neighbours", options.neighbours);
  fields("weight_by_distance", options.weight_by_distance);
  fields("standardise", options.standardise);
}

void add_kernel_models(ModelKinds& kinds) {
  using namespace loadcast;
  add_models<Svr, RbfNetwork, NearestNeighbours>(kinds);
  add_imported<Frozen<Svr<float>>, Frozen<Svr<double>>>(kinds);
}

ModelPointer import_svr(bool wide, const Values& given, Rows vectors, Column weights, double bias, Rows scales) {
  loadcast::SvrOptions options;
  Fields fields(given);
  name_fields(fields, options);
  fields.finish();
  const auto make = [&]<class T>(T /*type*/) {
    return frozen(checked(loadcast::Svr<T>::from_parts(options, Narrowed<T>(vectors).view(),
                                                       Narrowed<T>(weights).values, Narrowed<T>::narrow(bias))),
                  scales);
  };
  return wide ? make(double{}) : make(float{});
}

}  // namespace binding
