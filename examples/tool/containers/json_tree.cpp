#include "tool/containers/json_tree.hpp"

#include <algorithm>
#include <loadcast/io/detail/text.hpp>
#include <nlohmann/json.hpp>

namespace tool::containers {
namespace {

/// The documents in `text` as one array of standard JSON, on the same lines.
std::string as_one_array(std::string_view text) {
  std::string array = "[";
  std::ptrdiff_t depth = 0;
  bool in_text = false;
  bool after_document = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (in_text && letter == '\\') {
      array += text.substr(at++, 2);
      continue;
    }
    in_text = in_text != (letter == '"');
    if (!in_text && text.substr(at, 3) == "NaN") {
      array += "null";
      at += 2;
      continue;
    }
    if (!in_text && (letter == '{' || letter == '[')) {
      array += depth++ == 0 && after_document ? "," : "";
      after_document = true;
    }
    depth -= !in_text && (letter == '}' || letter == ']') ? 1 : 0;
    array += letter;
  }
  return array + ']';
}

}  // namespace

/// Takes the parser's events.
class JsonTree::Builder {
 public:
  Builder(JsonTree& tree, std::string_view source) : tree_(tree), source_(source) {}

  bool null() { return add(Type::null, ""); }
  bool boolean(bool truth) { return add(Type::text, truth ? "true" : "false"); }
  bool number_integer(std::int64_t number) { return add(Type::number, std::to_string(number)); }
  bool number_unsigned(std::uint64_t number) { return add(Type::number, std::to_string(number)); }
  bool number_float(double /*number*/, const std::string& written) { return add(Type::number, written); }
  bool string(const std::string& written) { return add(Type::text, written); }
  bool binary(const nlohmann::json::binary_t& /*bytes*/) { return null(); }
  bool start_object(std::size_t /*size*/) { return open(Type::object); }
  bool start_array(std::size_t /*size*/) { return open(Type::array); }
  bool end_object() { return end_array(); }

  bool end_array() {
    tree_.nodes_[open_.back()].nodes = static_cast<std::uint32_t>(tree_.nodes_.size() - open_.back());
    open_.pop_back();
    return true;
  }

  bool key(const std::string& name) {
    tree_.letters_ += name;
    return true;
  }

  bool parse_error(std::size_t position, const std::string& token, const std::exception& /*error*/) {
    constexpr std::size_t shown = 30;
    const std::string_view before = source_.substr(0, position);
    status_ = io::detail::bad_input({"line ", 1 + std::ranges::count(before, '\n'),
                                     " of the JSON is damaged or cut short, at ",
                                     io::detail::quote(token.substr(token.size() - std::min(token.size(), shown)))});
    return false;
  }

  const io::Status& status() const { return status_; }

 private:
  bool add(Type type, std::string_view written) {
    const auto end = [&] { return static_cast<std::uint32_t>(tree_.letters_.size()); };
    Node node{.key = tree_.nodes_.empty() ? 0 : tree_.nodes_.back().stop, .value = end(), .type = type};
    tree_.letters_ += written;
    node.stop = end();
    tree_.nodes_.push_back(node);
    if (tree_.nodes_.size() > Limits::values) {
      status_ = past_limit(std::to_string(Limits::values) + " JSON values");
    }
    return status_.has_value();
  }

  bool open(Type type) {
    if (open_.size() > Limits::depth) {  // The outermost array is not the file's.
      status_ = past_limit(std::to_string(Limits::depth) + " levels of depth");
    }
    open_.push_back(tree_.nodes_.size());
    return add(type, "");
  }

  JsonTree& tree_;
  std::string_view source_;
  std::vector<std::size_t> open_;
  io::Status status_;
};

io::Status JsonTree::parse(std::string_view text) {
  const std::string array = as_one_array(text);
  Builder builder(*this, array);
  nlohmann::json::sax_parse(array, &builder);
  return builder.status();
}

std::vector<const JsonTree::Node*> JsonTree::inside(const Node& node) {
  std::vector<const Node*> children;
  for (const Node* child = &node + 1; child < &node + node.nodes; child += child->nodes) {
    children.push_back(child);
  }
  return children;
}

}  // namespace tool::containers
