// Sections, notes and sources of model files.
#include "api.hpp"

namespace api {

struct HostSections {
  using Scalar = float;
  float value = 0;

  void archive(Archive& archive) noexcept {
    is<bool>(archive.section("host", 2, value, [&] { is<std::uint32_t>(archive.section_version()); }));
  }
};

bool read_page(Size offset, std::span<std::byte> block);

void sections(const HostSections& state, std::span<std::byte> buffer, Sink sink, Source source) {
  is<Result<Size>>(saved_size(state, "note"), save(state, buffer, "note"), save(state, sink, "note"));
  is<std::string_view>(inspect(buffer)->note);
  is<Result<HostSections>>(load<HostSections>(source), load<HostSections>(read_page, heap(), state));
  using Small = Forecaster<float, Edge<float>>;
  is<Result<Small>>(Small::load(source), Small::load(read_page, heap()), Small::load(source, buffer),
                    load<Small>(source));
  use(ScheduledForecaster<float, Edge<float>>::load(source, heap()));
}

}  // namespace api
