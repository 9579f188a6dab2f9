#pragma once

#include <loadcast/core/regressor.hpp>
#include <memory>

#include "support.hpp"

namespace binding {

using Rows = loadcast::MatrixView<const double>;
using Column = std::span<const double>;

/// A fitted model of any kind, in float or double. It never changes, so threads may share it.
class Model {
 public:
  virtual ~Model() = default;

  virtual std::vector<double> predict(Rows x) const = 0;
  virtual Bytes save(std::string_view note) const = 0;
  virtual std::size_t inputs() const = 0;
  virtual Values options() const = 0;

  /// These are empty where the model has none. The coefficients end with the intercept.
  virtual std::vector<double> importances() const = 0;
  virtual std::vector<double> coefficients() const = 0;

  loadcast::FitSummary summary;
};

using ModelPointer = std::unique_ptr<Model>;

struct ModelKind {
  ModelPointer (*fit)(const Values& options, Rows x, Column y);  ///< Null for a model that is trained elsewhere.
  ModelPointer (*load)(ByteView file);
};

/// By the model's name and the bytes of its scalar.
using ModelKinds = std::map<std::pair<std::string_view, std::size_t>, ModelKind>;

void add_kernel_models(ModelKinds& kinds);
void add_linear_models(ModelKinds& kinds);
void add_neural_models(ModelKinds& kinds);
void add_tree_models(ModelKinds& kinds);

/// Models that were trained elsewhere. `scales` has no rows, or the offsets and the factors.
/// A row of `nodes` has the fields of a TreeNode, and the last row of a layer is its biases.
ModelPointer import_trees(bool wide, Rows nodes, const std::vector<std::size_t>& sizes, std::size_t inputs, double base,
                          bool average);
ModelPointer import_svr(bool wide, const Values& options, Rows vectors, Column weights, double bias, Rows scales);
ModelPointer import_mlp(bool wide, const Values& options, const std::vector<Rows>& layers, Rows scales);

}  // namespace binding
