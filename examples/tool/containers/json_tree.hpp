#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tool/containers/containers.hpp"

namespace tool::containers {

/// A JSON document in 20 bytes a value, with its members in their order and its numbers as they were written.
class JsonTree {
 public:
  enum class Type : std::uint8_t { null, number, text, array, object };

  /// Values lie in the order of the document, so each is followed by those inside it.
  struct Node {
    std::uint32_t key = 0;    ///< Where its key starts among the letters,
    std::uint32_t value = 0;  ///< where that ends and its text starts,
    std::uint32_t stop = 0;   ///< and where that ends.
    std::uint32_t nodes = 1;  ///< With those inside it.
    Type type = Type::null;

    bool scalar() const { return type < Type::array; }
  };

  /// Also takes NaN, as Python writes it, and a document on each line, which make an array.
  io::Status parse(std::string_view text);

  const Node& root() const { return nodes_[inside(nodes_.front()).size() == 1 ? 1 : 0]; }
  std::string_view key(const Node& node) const {
    return std::string_view(letters_).substr(node.key, node.value - node.key);
  }
  std::string_view text(const Node& node) const {
    return std::string_view(letters_).substr(node.value, node.stop - node.value);
  }

  static std::vector<const Node*> inside(const Node& node);

 private:
  class Builder;

  std::vector<Node> nodes_;
  std::string letters_;
};

}  // namespace tool::containers
