#include "tool/containers/xml.hpp"

#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/read_options.hpp>

namespace tool::containers {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.rfind(':') + 1); }

XmlWalk& walk_of(void* data) { return *static_cast<XmlWalk*>(data); }

}  // namespace

XmlWalk::XmlWalk(Handler at_start, Handler at_end, const char* encoding)
    : parser_(XML_ParserCreate(encoding), XML_ParserFree), at_start_(at_start), at_end_(at_end) {
  XML_SetUserData(parser_.get(), this);
  XML_SetElementHandler(
      parser_.get(),
      [](void* data, const char* element, const char** attributes) { walk_of(data).start(element, attributes); },
      [](void* data, const char* /*element*/) { walk_of(data).end(); });
  XML_SetCharacterDataHandler(parser_.get(), [](void* data, const char* letters, int size) {
    XmlWalk& walk = walk_of(data);
    if (walk.text_.append(letters, static_cast<std::size_t>(size)).size() > io::ReadLimits::line_bytes) {
      walk.stop_unless(past_limit("1 MiB of text in an XML element"));
    }
  });
  // Its entities could swell a small file, or name other files.
  XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* data, const char*, const char*, const char*, int) {
    walk_of(data).stop_unless(io::detail::bad_input({"the XML has a DOCTYPE, which no export needs: remove it"}));
  });
}

io::Status XmlWalk::feed(std::string_view block, bool last) {
  XML_Parser parser = parser_.get();
  if (XML_Parse(parser, block.data(), static_cast<int>(block.size()), last ? 1 : 0) != XML_STATUS_OK && status_) {
    status_ =
        io::detail::bad_input({"line ", XML_GetCurrentLineNumber(parser),
                               " of the XML is damaged or cut short: ", XML_ErrorString(XML_GetErrorCode(parser))});
  }
  return status_;
}

std::string_view XmlWalk::attribute(std::string_view wanted) const {
  for (const char* const* pair = attributes_; pair != nullptr && *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == wanted) {
      return pair[1];
    }
  }
  return {};
}

void XmlWalk::start(const char* element, const char** attributes) {
  path_.emplace_back(without_prefix(element));
  text_.clear();
  attributes_ = attributes;
  if (status_) {
    stop_unless(path_.size() > Limits::depth ? past_limit(std::to_string(Limits::depth) + " levels of depth")
                                             : at_start_(*this));
  }
  attributes_ = nullptr;
}

void XmlWalk::end() {
  if (status_) {
    stop_unless(at_end_(*this));
  }
  text_.clear();
  path_.pop_back();
}

void XmlWalk::stop_unless(const io::Status& status) {
  if (!status && status_) {
    status_ = status;
    XML_StopParser(parser_.get(), XML_FALSE);
  }
}

}  // namespace tool::containers
