// Weather from a second file, and the load's unit.
#include <loadcast/io/read_csv.hpp>

#include "api.hpp"

namespace api {

void second_file(io::Series& series, std::span<const std::byte> bytes) {
  is<io::Status>(io::add_weather(series, bytes), io::add_weather(series, bytes, {.file_zone = "UTC"}));
  is<std::string>(series.unit);
}

}  // namespace api
