#pragma once

#include <expat.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tool/containers/containers.hpp"

namespace tool::containers {

/// Walks a document with Expat, in little memory. Names lose their prefixes, and a document type is refused.
class XmlWalk {
 public:
  using Handler = loadcast::FunctionRef<io::Status(const XmlWalk&)>;

  /// The handlers are called at each element's start and end. `encoding` overrides the document's own.
  XmlWalk(Handler at_start, Handler at_end, const char* encoding = nullptr);
  XmlWalk(const XmlWalk&) = delete;
  XmlWalk& operator=(const XmlWalk&) = delete;

  io::Status feed(std::string_view block, bool last);

  /// The element's name, or that of the one so many levels `up`.
  std::string_view name(std::size_t up = 0) const {
    return up < path_.size() ? path_[path_.size() - 1 - up] : std::string_view{};
  }

  /// At an element's start. Empty where it has none of that name.
  std::string_view attribute(std::string_view wanted) const;

  /// At the end of an element without others in it.
  const std::string& text() const { return text_; }

 private:
  void start(const char* element, const char** attributes);
  void end();
  void stop_unless(const io::Status& status);

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  Handler at_start_;
  Handler at_end_;
  std::vector<std::string> path_;
  const char** attributes_ = nullptr;
  std::string text_;
  io::Status status_;
};

}  // namespace tool::containers
