#include "neural/eigen_network.hpp"

#include <string>

#include "support/eigen.hpp"

namespace bench {
namespace {

using Eigen::ColMajor, Eigen::Dynamic, Eigen::Index, Eigen::RowMajor;
using Layers = std::span<const loadcast::MlpLayer<float>, 3>;

constexpr int wide = 64;
constexpr int narrow = 32;

/// With `Fixed`, the compiler knows every size.
template <bool Fixed, int Order>
struct Network {
  template <int Height, int Width>
  using Matrix = Eigen::Matrix<float, Fixed ? Height : Dynamic, Fixed ? Width : Dynamic, Order>;
  template <int Size>
  using Vector = Eigen::Matrix<float, Fixed ? Size : Dynamic, 1>;

  Matrix<wide, inputs> first;
  Matrix<narrow, wide> second;
  Vector<wide> first_biases;
  Vector<narrow> second_biases;
  Vector<narrow> last;
  float bias;

  explicit Network(Layers layers)
      : first(Eigen::Map<const Eigen::MatrixXf>(layers[0].weights.data(), wide, inputs)),
        second(Eigen::Map<const Eigen::MatrixXf>(layers[1].weights.data(), narrow, wide)),
        first_biases(as_vector(layers[0].biases)),
        second_biases(as_vector(layers[1].biases)),
        last(as_vector({layers[2].weights.data(), narrow})),
        bias(layers[2].biases[0]) {}
};

/// `add(weights, in, sums)` adds a layer's product to its biases.
template <bool Fixed, int Order, class Add>
Form for_row(const std::string& name, Layers layers, Add add) {
  const Network<Fixed, Order> net(layers);
  return {name, [=, one = net.first_biases, two = net.second_biases](const Rows& x, float* out) mutable {
            one = net.first_biases;
            add(net.first, Eigen::Map<const Input>(x.data()), one);
            one = one.cwiseMax(0.F);
            two = net.second_biases;
            add(net.second, one, two);
            *out = net.bias + two.cwiseMax(0.F).dot(net.last);
          }};
}

/// `block` rows at a time. `Order` is that of the hidden layers' outputs, which have a column for each row.
template <int Order>
Form for_batch(const std::string& name, Layers layers, Index block) {
  return {name,
          [=, net = Network<true, ColMajor>(layers), one = Eigen::Matrix<float, wide, Dynamic, Order>(wide, block),
           two = Eigen::Matrix<float, narrow, Dynamic, Order>(narrow, block)](const Rows& x, float* out) mutable {
            for (Index first = 0; first < Index(x.rows()); first += block) {
              one.colwise() = net.first_biases;
              one.noalias() += net.first * as_columns(x).middleCols(first, block);
              one = one.cwiseMax(0.F);
              two.colwise() = net.second_biases;
              two.noalias() += net.second * one;
              Eigen::Map<Eigen::RowVectorXf>(out + first, block) =
                  net.last.transpose().lazyProduct(two.cwiseMax(0.F)).array() + net.bias;
            }
          }};
}

}  // namespace

std::vector<Form> eigen_forms(Layers layers, std::size_t rows) {
  const auto product = [](const auto& weights, const auto& in, auto& sums) { sums.noalias() += weights * in; };
  const auto lazy = [](const auto& weights, const auto& in, auto& sums) { sums.noalias() += weights.lazyProduct(in); };
  const auto columns = [](const auto& weights, const auto& in, auto& sums) {
    auto local = sums;
    for (Index input = 0; input < weights.cols(); ++input) {
      local += weights.col(input) * in[input];
    }
    sums = local;
  };
  std::vector forms{
      for_row<false, ColMajor>("by-column", layers, product), for_row<false, RowMajor>("by-row", layers, product),
      for_row<true, ColMajor>("fixed", layers, product), for_row<true, ColMajor>("fixed-lazy", layers, lazy),
      for_row<true, ColMajor>("fixed-loop", layers, columns)};
  if (rows == 1) {
    return forms;
  }
  const auto row_by_row = [](const Form& form) {
    return Form{form.name, [=](const Rows& x, float* out) {
                  for (std::size_t row = 0; row < x.rows(); ++row) {
                    form.predict(x.slice(row, 1), out + row);
                  }
                }};
  };
  return {for_batch<ColMajor>("by-column", layers, Index(rows)),
          for_batch<RowMajor>("by-row", layers, Index(rows)),
          for_batch<ColMajor>("by-column-48", layers, 48),
          for_batch<RowMajor>("by-row-48", layers, 48),
          row_by_row(forms[2]),
          row_by_row(forms[3]),
          row_by_row(forms[4])};
}

}  // namespace bench
