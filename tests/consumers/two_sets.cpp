// Compiled twice for one program, for two instruction sets: once with MAIN defined, once without.
// With CROSS, an object passes from one to the other, which must not link. Without, each keeps its own.
#include <array>
#include <cmath>
#include <loadcast/models/nearest_neighbours.hpp>

using Model = loadcast::NearestNeighbours<float>;

Model model_from_other_file();
bool works_in_other_file();

namespace {

constexpr std::array<float, 5> column{1, 2, 3, 4, 5};

Model fitted() {
  Model model({.neighbours = 1});
  return model.fit({column.data(), column.size(), 1}, column) ? std::move(model) : Model();
}

bool works(const Model& model) { return std::abs(model.predict(std::array{3.9F}).value_or(0) - 4) < 1e-3F; }

}  // namespace

#if !defined(MAIN)
Model model_from_other_file() { return fitted(); }
bool works_in_other_file() { return works(fitted()); }
#elif defined(CROSS)
int main() { return works(model_from_other_file()) ? 0 : 1; }
#else
int main() { return works(fitted()) && works_in_other_file() ? 0 : 1; }
#endif
