#include "kernel_models/eigen_gaussians.hpp"

#include <algorithm>
#include <string>

#include "support/eigen.hpp"

namespace bench {
namespace {

using Eigen::Dynamic, Eigen::Index;

/// A block of centres, with all that does not depend on the row worked out: the exponents are
/// slopes * row + offsets + factors |row|^2. With one gamma the last two move out of the exponential.
template <int Size, int Order>
struct Block {
  Eigen::Matrix<float, Size, inputs, Order> slopes;
  Eigen::Array<float, Size, 1> offsets;
  Eigen::Array<float, Size, 1> factors;
  Eigen::Array<float, Size, 1> weights;
  bool one_gamma;

  Block(const Gaussians& model, Index first, Index size)
      : one_gamma(as_vector(model.gammas).isConstant(model.gammas[0])) {
    const Index count = std::min(size, Index(model.weights.size()) - first);
    slopes.setZero(Size == Dynamic ? count : size, inputs);
    factors.setConstant(slopes.rows(), -model.gammas[0]);
    weights.setZero(slopes.rows());
    slopes.topRows(count) = as_columns(model.centres).middleCols(first, count).transpose();
    factors.head(count) = -as_vector(model.gammas).segment(first, count);
    weights.head(count) = as_vector(model.weights).segment(first, count);
    offsets = factors * slopes.rowwise().squaredNorm().array();
    slopes.array().colwise() *= -2 * factors;
    if (one_gamma) {
      weights *= offsets.exp();
    }
  }

  template <class Products>
  float sum(const Products& products, float norm) const {
    return one_gamma ? (products.array().exp() * weights).sum()
                     : ((products.array() + offsets + (factors * norm)).exp() * weights).sum();
  }
  float finish(float sum, float norm) const { return one_gamma ? sum * std::exp(factors[0] * norm) : sum; }
};

template <int Size, int Order>
std::vector<Block<Size, Order>> blocks_of(const Gaussians& model, Index size) {
  std::vector<Block<Size, Order>> blocks;
  for (Index first = 0; first < Index(model.weights.size()); first += size) {
    blocks.emplace_back(model, first, size);
  }
  return blocks;
}

/// `multiply(slopes, row, products)` for each block in turn.
template <int Size, int Order, class Multiply>
Form for_row(const std::string& name, const Gaussians& model, Index size, Multiply multiply) {
  return {name, [=, blocks = blocks_of<Size, Order>(model, size), bias = model.bias,
                 products = Eigen::Matrix<float, Size, 1>::Zero(size).eval()](const Rows& x, float* out) mutable {
            const Input row = Eigen::Map<const Input>(x.data());
            const float norm = row.squaredNorm();
            float sum = 0;
            for (const auto& block : blocks) {
              multiply(block.slopes, row, products);
              sum += block.sum(products, norm);
            }
            *out = bias + blocks[0].finish(sum, norm);
          }};
}

template <int Order>
Form for_batch(const std::string& name, const Gaussians& model, Index size, Index rows) {
  return {name, [=, blocks = blocks_of<Dynamic, Order>(model, size), bias = model.bias, norms = Eigen::VectorXf(rows),
                 buffer = Eigen::VectorXf(size * rows)](const Rows& x, float* out) mutable {
            Eigen::Map<Eigen::VectorXf> sums(out, rows);
            norms = as_columns(x).colwise().squaredNorm();
            sums.setZero();
            for (const auto& block : blocks) {
              Eigen::Map<Eigen::MatrixXf, Eigen::AlignedMax> products(buffer.data(), block.slopes.rows(), rows);
              products.noalias() = block.slopes * as_columns(x);
              for (Index row = 0; row < rows; ++row) {
                sums[row] += block.sum(products.col(row), norms[row]);
              }
            }
            for (Index row = 0; row < rows; ++row) {
              sums[row] = bias + blocks[0].finish(sums[row], norms[row]);
            }
          }};
}

}  // namespace

std::vector<Form> eigen_forms(const Gaussians& model, std::size_t rows) {
  const auto all = Index(model.weights.size());
  if (rows > 1) {
    std::vector forms{for_batch<Eigen::ColMajor>("by-column", model, all, Index(rows)),
                      for_batch<Eigen::RowMajor>("by-row", model, all, Index(rows))};
    for (const Index size : {48, 96, 192, 384}) {
      forms.push_back(for_batch<Eigen::ColMajor>("blocks-of-" + std::to_string(size), model, size, Index(rows)));
    }
    return forms;
  }
  const auto product = [](const auto& slopes, const Input& row, auto& out) { out.noalias() = slopes * row; };
  const auto lazy = [](const auto& slopes, const Input& row, auto& out) { out.noalias() = slopes.lazyProduct(row); };
  return {for_row<Dynamic, Eigen::ColMajor>("by-column", model, all, product),
          for_row<Dynamic, Eigen::RowMajor>("by-row", model, all, product),
          for_row<64, Eigen::ColMajor>("blocks-of-64", model, 64, product),
          for_row<128, Eigen::ColMajor>("blocks-of-128", model, 128, product),
          for_row<64, Eigen::ColMajor>("lazy-blocks-of-64", model, 64, lazy)};
}

}  // namespace bench
