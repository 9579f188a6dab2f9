#include <doctest/doctest.h>

#include <limits>
#include <loadcast/core/arena.hpp>
#include <loadcast/models/tree_ensemble.hpp>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/resources.hpp"
#include "trees/helpers.hpp"

using namespace loadcast;
using namespace trees;

namespace {

struct Shape {
  std::size_t trees;
  std::size_t depth;
  std::size_t inputs;
  std::size_t values;  ///< Thresholds and inputs are whole numbers from so many, so that ties are common.
  bool with_tops;
};

// Around the widths of the lanes, the groups, the top's depth, the look-up tables and a column's capacity.
constexpr Shape shapes[] = {{1, 0, 1, 4, false},    {1, 14, 3, 50, false},  {15, 6, 5, 9, false},
                            {17, 3, 1, 9, true},    {33, 5, 17, 5, true},   {64, 6, 16, 40, true},
                            {65, 7, 33, 9, true},   {131, 6, 2, 900, true}, {21, 12, 7, 30, true},
                            {270, 6, 256, 3, true}, {40, 6, 4096, 9, false}};

/// Random trees with small whole numbers in their leaves, whose sums are exact in any order.
template <class T>
struct RandomTrees {
  explicit RandomTrees(const Shape& wanted) : shape(wanted) {
    for (std::size_t tree = 0; tree < shape.trees; ++tree) {
      const std::size_t root = nodes.size();
      add(root, 0);
      sizes.push_back(nodes.size() - root);
    }
  }

  T number() { return static_cast<T>(random.below(shape.values)) - std::floor(static_cast<T>(shape.values) / 2); }

  std::int32_t add(std::size_t root, std::size_t depth) {
    const std::size_t at = nodes.size();
    nodes.push_back({.value = static_cast<T>(random.below(200))});
    if (depth < shape.depth && random.uniform() < 1.1 - (0.04 * static_cast<double>(depth))) {
      const std::int32_t right = add(root, depth + 1);
      const std::int32_t left = add(root, depth + 1);
      nodes[at] = {number(), static_cast<std::int32_t>(random.below(shape.inputs)), left, right, random.below(2) == 0};
    }
    return static_cast<std::int32_t>(at - root);
  }

  /// The last third has missing values.
  support::Table<T> rows() {
    support::Table<T> x{.rows = 45, .cols = shape.inputs};
    const T odd[] = {std::numeric_limits<T>::max(),      std::numeric_limits<T>::lowest(),   -T{0}, missing<T>(),
                     std::numeric_limits<T>::infinity(), -std::numeric_limits<T>::infinity()};
    for (std::size_t at = 0; at < x.values.size(); ++at) {
      x.values[at] = random.below(6) > 0 ? number() : odd[random.below(at < 30 * x.cols ? 3 : 6)];
    }
    return x;
  }

  T plain_sum(std::span<const T> row, bool ties_go_right) const {
    T sum = 0;
    const TreeNode<T>* root = nodes.data();
    for (const std::size_t size : sizes) {
      const TreeNode<T>* node = root;
      while (node->left >= 0) {
        const T& input = row[static_cast<std::size_t>(node->input)];
        const bool small = ties_go_right ? input < node->value : input <= node->value;
        node = root + ((is_finite(input) ? small : node->missing_left) ? node->left : node->right);
      }
      sum += node->value;
      root += size;
    }
    return sum;
  }

  Shape shape;
  detail::Random random{shape.trees};
  std::vector<TreeNode<T>> nodes;
  std::vector<std::size_t> sizes;
};

}  // namespace

TEST_CASE_TEMPLATE("an ensemble predicts what a plain walk does, by row, by batch and once loaded", T, float, double) {
  for (const Shape& shape : shapes) {
    CAPTURE(shape.trees);
    RandomTrees<T> parts(shape);
    const support::Table<T> x = parts.rows();
    for (const bool ties_go_right : {false, true}) {
      const auto model =
          TreeEnsemble<T>::from_parts({.base = 0.5, .ties_go_right = ties_go_right}, parts.nodes, parts.sizes, x.cols);
      REQUIRE(model.has_value());
      const std::vector<T> batch = predictions(*model, x);
      for (std::size_t row = 0; row < x.rows; ++row) {
        CHECK(batch[row] == parts.plain_sum(x.view().row(row), ties_go_right) + T{0.5});
        CHECK(*model->predict(x.view().row(row)) == batch[row]);
      }
      const auto copy = load<TreeEnsemble<T>>(support::saved(*model));
      REQUIRE(copy.has_value());
      CHECK(predictions(*copy, x) == batch);
    }
  }
}

TEST_CASE_TEMPLATE("the vector walk is in use, and agrees with the scalar ones", T, float, double) {
  for (const Shape& shape : shapes) {
    CAPTURE(shape.trees);
    RandomTrees<T> parts(shape);
    detail::PackedTrees<T> packed;
    REQUIRE(packed.allocate(heap(), shape.trees, parts.nodes.size()).has_value());
    for (std::size_t tree = 0, first = 0; tree < shape.trees; first += parts.sizes[tree++]) {
      detail::pack_tree<T>(std::span(parts.nodes).subspan(first), &packed.nodes()[first]);
    }
    REQUIRE(packed.index(heap(), shape.inputs).has_value());
    const detail::TreeView<T> view = packed.view();
    CHECK(!view.top.inputs.empty() == (shape.with_tops && LOADCAST_SIMD));
    const support::Table<T> x = parts.rows();
    for (std::size_t row = 0; row < 30; ++row) {
      const T* const inputs = x.view().row(row).data();
      const T sum = detail::sum_trees(view, inputs, false);
      CHECK(sum == detail::sum_trees<detail::ScalarByteLanes>(view, inputs, false));
      CHECK(sum == detail::sum_trees(view, inputs, true));
    }
  }
}

TEST_CASE("an ensemble is built within its stated memory, and survives each failed allocation") {
  const RandomTrees<float> parts({131, 6, 2, 900, true});
  std::vector<std::byte> buffer(TreeEnsemble<float>::memory_needed(131, parts.nodes.size(), 2) + Memory::alignment);
  Arena arena(buffer);
  bool built = false;
  CHECK(support::mallocs_during(
            [&] { built = TreeEnsemble<float>::from_parts({}, parts.nodes, parts.sizes, 2, arena).has_value(); }) == 0);
  CHECK(built);

  support::WatchedMemory memory;
  for (std::size_t allowance = 0;; ++allowance) {
    memory.allowance = allowance;
    const auto model = TreeEnsemble<float>::from_parts({}, parts.nodes, parts.sizes, 2, memory);
    if (model) {
      break;
    }
    REQUIRE(fails(model, ErrorCode::out_of_memory));
    REQUIRE(memory.live_bytes == 0);
  }
}

TEST_CASE("a damaged ensemble is refused, or still predicts") {
  RandomTrees<float> parts({17, 3, 2, 9, true});
  const support::Table<float> x = parts.rows();
  const std::vector<std::byte> file = support::saved(*TreeEnsemble<float>::from_parts({}, parts.nodes, parts.sizes, 2));
  std::size_t refused = 0;
  for (std::size_t trial = 0; trial < 600; ++trial) {
    std::vector<std::byte> damaged = file;
    damaged[parts.random.below(file.size())] = static_cast<std::byte>(parts.random.next());
    support::reseal(damaged);
    const auto model = load<TreeEnsemble<float>>(damaged);
    refused += model ? 0U : 1U;
    if (model && model->inputs() == 2) {
      CHECK(predictions(*model, x).size() == x.rows);
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("parts that are not trees are refused") {
  using Nodes = std::vector<TreeNode<float>>;
  const auto build = [](const Nodes& nodes, std::vector<std::size_t> sizes = {}, std::size_t inputs = 2) {
    sizes = sizes.empty() ? std::vector{nodes.size()} : sizes;
    return TreeEnsemble<float>::from_parts({}, nodes, sizes, inputs);
  };
  const Nodes stump{{0, 1, 1, 2}, {1}, {2}};
  CHECK(build(stump).has_value());
  CHECK(fails(TreeEnsemble<float>::from_parts({}, {}, {}, 2), ErrorCode::not_enough_data));
  CHECK(fails(build(stump, {3}, 0), ErrorCode::not_enough_data));
  CHECK(fails(build(stump, {3}, 4097), ErrorCode::invalid_input));
  for (const auto& sizes : {std::vector<std::size_t>{2}, {4}, {3, 0}}) {
    CHECK(fails(build(stump, sizes), ErrorCode::size_mismatch));
  }
  const Nodes faulty[] = {
      {{0, 2, 1, 2}, {1}, {2}},  // No such column.
      {{0, -1, 1, 2}, {1}, {2}},
      {{0, 0, 1, 3}, {1}, {2}},  // No such child.
      {{0, 0, -1, 2}, {1}, {2}},
      {{0, 0, 1, 1}, {1}, {2}},       // One child twice.
      {{0, 0, 0, 1}, {1}, {2}},       // A loop.
      {{0}, {0, 0, 1, 2}, {2}},       // A loop that the root does not reach.
      {{0, 0, 1, 2}, {1}, {2}, {3}},  // An orphan.
      {{missing<float>(), 0, 1, 2}, {1}, {2}},
      {{0, 0, 1, 2}, {1}, {missing<float>()}},
  };
  for (const Nodes& nodes : faulty) {
    CHECK(fails(build(nodes), ErrorCode::invalid_input));
  }
}
