#pragma once

#include <libsvm/svm.h>

#include <array>
#include <cstddef>
#include <loadcast/models/svr.hpp>
#include <span>
#include <vector>

namespace support {

/// Rows in libsvm's form. Zeros are left out, as its own tools do.
class LibsvmRows {
 public:
  template <class T>
  explicit LibsvmRows(loadcast::MatrixView<const T> x) {
    nodes_.reserve(x.rows() * (x.cols() + 1));
    for (std::size_t row = 0; row < x.rows(); ++row) {
      starts_.push_back(nodes_.data() + nodes_.size());
      for (std::size_t col = 0; col < x.cols(); ++col) {
        if (x(row, col) != 0) {
          nodes_.push_back({static_cast<int>(col + 1), x(row, col)});
        }
      }
      nodes_.push_back({-1, 0});
    }
  }
  LibsvmRows(const LibsvmRows&) = delete;

  svm_node** data() { return starts_.data(); }
  const svm_node* operator[](std::size_t row) const { return starts_[row]; }

 private:
  std::vector<svm_node> nodes_;
  std::vector<svm_node*> starts_;
};

/// An SVR that libsvm trained with our options, on rows as they are given, and with its own default cache.
class Libsvm {
 public:
  template <class T>
  Libsvm(const loadcast::SvrOptions& options, loadcast::MatrixView<const T> x, std::span<const T> y)
      : options_(options), inputs_(x.cols()), rows_(x) {
    constexpr std::array kernels{RBF, POLY, LINEAR};
    svm_parameter settings{};
    settings.svm_type = EPSILON_SVR;
    settings.kernel_type = kernels[static_cast<std::size_t>(options.kernel)];
    settings.degree = static_cast<int>(options.degree);
    settings.gamma = options.gamma > 0 ? options.gamma : 1 / static_cast<double>(inputs_);
    settings.coef0 = options.constant;
    settings.cache_size = 100;
    settings.eps = options.tolerance;
    settings.C = options.c;
    settings.p = options.epsilon;
    settings.shrinking = 1;
    std::vector<double> targets(y.begin(), y.end());
    const svm_problem problem{static_cast<int>(y.size()), targets.data(), rows_.data()};
    svm_set_print_string_function([](const char* /*progress*/) {});
    model_ = svm_train(&problem, &settings);
  }
  ~Libsvm() { svm_free_and_destroy_model(&model_); }

  std::size_t support_vectors() const { return static_cast<std::size_t>(model_->l); }
  double predict(const svm_node* row) const { return svm_predict(model_, row); }

  template <class T>
  struct Parts {
    std::vector<T> vectors;
    std::vector<T> weights;
    T bias;

    loadcast::MatrixView<const T> view() const {
      return {vectors.data(), weights.size(), vectors.size() / weights.size()};
    }
  };

  template <class T>
  Parts<T> parts() const {
    std::vector<T> vectors(support_vectors() * inputs_);
    for (std::size_t row = 0; row < support_vectors(); ++row) {
      for (const svm_node* node = model_->SV[row]; node->index > 0; ++node) {
        vectors[(row * inputs_) + static_cast<std::size_t>(node->index - 1)] = static_cast<T>(node->value);
      }
    }
    const std::vector<T> weights(model_->sv_coef[0], model_->sv_coef[0] + support_vectors());
    return {vectors, weights, static_cast<T>(-model_->rho[0])};
  }

  template <class T>
  loadcast::Result<loadcast::Svr<T>> converted() const {
    const Parts<T> own = parts<T>();
    return loadcast::Svr<T>::from_parts(options_, own.view(), own.weights, own.bias);
  }

 private:
  loadcast::SvrOptions options_;
  std::size_t inputs_;
  LibsvmRows rows_;  // The model points into them.
  svm_model* model_ = nullptr;
};

}  // namespace support
