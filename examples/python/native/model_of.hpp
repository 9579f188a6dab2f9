#pragma once

#include <cmath>
#include <limits>
#include <loadcast/models/frozen.hpp>

#include "model.hpp"

namespace binding {

/// Specialised for each model's options, to list those that Python may set.
template <class Options>
void name_fields(Fields& fields, Options& options);

/// A copy in the model's scalar type, which no other thread can change.
template <class T>
struct Narrowed {
  explicit Narrowed(Rows from) : rows(from.rows()), cols(from.cols()), values(rows * cols) {
    for (std::size_t row = 0; row < rows; ++row) {
      std::ranges::transform(from.row(row), values.data() + (row * cols), narrow);
    }
  }
  explicit Narrowed(Column from) : Narrowed(Rows(from.data(), 1, from.size())) {}

  static T narrow(double value) {
    if (std::abs(value) > std::numeric_limits<T>::max()) {
      refuse("a value is infinite, or too large for the model's dtype");
    }
    return static_cast<T>(value);
  }

  loadcast::MatrixView<const T> view() const { return {values.data(), rows, cols}; }

  std::size_t rows;
  std::size_t cols;
  std::vector<T> values;
};

template <class Inner, bool Trains>
class ModelOf final : public Model {
  using T = typename Inner::Scalar;

 public:
  explicit ModelOf(Inner inner) : inner_(std::move(inner)) {}

  static void add_to(ModelKinds& kinds) {
    ModelKind& kind = kinds[{Inner::name, sizeof(T)}];
    kind.load = [](ByteView file) -> ModelPointer {
      return std::make_unique<ModelOf>(checked(loadcast::load<Inner>(file)));
    };
    if constexpr (Trains) {
      kind.fit = fit;
    }
  }

  std::vector<double> predict(Rows x) const override {
    std::vector<T> out(x.rows());
    checked(inner_.predict(Narrowed<T>(x).view(), std::span(out)));
    return {out.begin(), out.end()};
  }

  Bytes save(std::string_view note) const override { return file_of(inner_, note); }
  std::size_t inputs() const override { return inner_.inputs(); }

  Values options() const override {
    Fields fields;
    if constexpr (Trains) {
      typename Inner::Options options = inner_.options();
      name_fields(fields, options);
    }
    return fields.finish();
  }

  std::vector<double> importances() const override {
    std::vector<T> out;
    if constexpr (loadcast::RankingRegressor<Inner>) {
      out.resize(inputs());
      checked(inner_.importances(out));
    }
    return {out.begin(), out.end()};
  }

  std::vector<double> coefficients() const override {
    std::vector<double> out;
    if constexpr (requires { inner_.coefficients(), inner_.intercept(); }) {
      out.assign(inner_.coefficients().begin(), inner_.coefficients().end());
      out.push_back(inner_.intercept());
    }
    return out;
  }

 private:
  static ModelPointer fit(const Values& given, Rows x, Column y)
    requires Trains
  {
    typename Inner::Options options{};
    Fields fields(given);
    name_fields(fields, options);
    fields.finish();
    auto model = std::make_unique<ModelOf>(Inner(options));
    model->summary = checked(model->inner_.fit(Narrowed<T>(x).view(), Narrowed<T>(y).values));
    return model;
  }

  Inner inner_;
};

template <template <loadcast::Real> class... Inner>
void add_models(ModelKinds& kinds) {
  (ModelOf<Inner<float>, true>::add_to(kinds), ...);
  (ModelOf<Inner<double>, true>::add_to(kinds), ...);
}

template <class... Inner>
void add_imported(ModelKinds& kinds) {
  (ModelOf<Inner, false>::add_to(kinds), ...);
}

template <class Inner>
ModelPointer frozen(Inner inner, Rows scales) {
  using Frozen = loadcast::Frozen<Inner>;
  const Narrowed<typename Inner::Scalar> parts(scales);
  return std::make_unique<ModelOf<Frozen, false>>(
      scales.rows() < 2 ? Frozen(std::move(inner))
                        : checked(Frozen::from_parts(std::move(inner), parts.view().row(0), parts.view().row(1))));
}

}  // namespace binding
