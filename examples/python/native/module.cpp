// The private module loadcast._core. Each call into the library runs without the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/chrono.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <loadcast/io/files.hpp>

#include "jobs.hpp"
#include "model.hpp"

namespace binding {
namespace {

namespace nb = nanobind;
using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Matrix = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Columns = std::map<std::string, Vector>;
using NoGil = nb::call_guard<nb::gil_scoped_release>;

ByteView view(const nb::bytes& bytes) { return {static_cast<const std::byte*>(bytes.data()), bytes.size()}; }
Column view(const Vector& vector) { return {vector.data(), vector.size()}; }
Rows view(const Matrix& matrix) { return {matrix.data(), matrix.shape(0), matrix.shape(1)}; }
Bytes copy_of(const nb::bytes& bytes) { return {view(bytes).begin(), view(bytes).end()}; }

Table table_of(const Columns& columns) {
  Table table;
  for (const auto& [name, column] : columns) {
    table[name].assign(column.data(), column.data() + column.size());
  }
  return table;
}

nb::object to_python(const Bytes& bytes) { return nb::bytes(bytes.data(), bytes.size()); }
nb::object to_python(std::string_view text) { return nb::bytes(text.data(), text.size()); }

nb::object to_python(std::vector<double> values) {
  values.reserve(1);  // An empty array needs an address too.
  auto* const owned = new std::vector<double>(std::move(values));
  const nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  return nb::ndarray<nb::numpy, double, nb::ndim<1>>(owned->data(), {owned->size()}, owner).cast();
}

template <class T>
nb::object to_python(std::map<std::string, T> parts) {
  nb::dict result;
  for (auto& [name, part] : parts) {
    result[name.c_str()] = to_python(std::move(part));
  }
  return std::move(result);
}

template <class Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

/// Runs `work(progress)` without the GIL, and lets a signal's handler stop it, as that of Ctrl-C does.
template <class Work>
auto interruptible(const Work& work) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds pause(100);  // Taking the GIL from a busy thread costs 5 ms.
  Clock::time_point next = Clock::now() + pause;
  const auto go_on = [&](std::size_t /*done*/, std::size_t /*total*/) {
    if (Clock::now() < next) {
      return true;
    }
    const nb::gil_scoped_acquire held;
    next = Clock::now() + pause;
    return PyErr_CheckSignals() == 0;
  };
  try {
    return without_gil([&] { return work(loadcast::Progress(go_on)); });
  } catch (const Failure& failure) {
    if (failure.code == loadcast::ErrorCode::cancelled) {
      throw nb::python_error();
    }
    throw;
  }
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  using loadcast::ErrorCode;
  try {
    std::rethrow_exception(thrown);
  } catch (const Failure& failure) {
    const bool of_files = failure.code == ErrorCode::io_failure || failure.code == ErrorCode::not_found;
    PyObject* const other = failure.code == ErrorCode::out_of_memory ? PyExc_MemoryError : PyExc_ValueError;
    PyErr_Format(of_files ? PyExc_OSError : other, "%s", failure.what());  // This takes text that is not UTF-8.
  }
}

void bind_files(nb::module_& module) {
  module.def("inspect", [](const nb::bytes& file) {
    const auto info = without_gil([bytes = view(file)] { return checked(loadcast::inspect(bytes)); });
    return nb::make_tuple(to_python(info.kind), info.scalar_bytes, to_python(info.note));
  });
  module.def("write_file", [](const nb::bytes& path, const nb::bytes& file) {
    without_gil([name = std::string(path.c_str(), path.size()), bytes = view(file)] {
      checked(loadcast::io::write_file(name, bytes));
    });
  });
}

void bind_questions(nb::module_& module) {
  nb::class_<Question>(module, "Question")
      .def(nb::init<>())
      .def_rw("origin", &Question::origin)
      .def_rw("levels", &Question::levels)
      .def_rw("limit", &Question::limit)
      .def_rw("paths", &Question::paths)
      .def_rw("seed", &Question::seed)
      .def_rw("totals", &Question::totals)
      .def_rw("start", &Question::start)
      .def_rw("end", &Question::end);
}

void bind_engines(nb::module_& module) {
  module.def(
      "create_engine",
      [](const std::string& method, const Values& site, const Values& options, const nb::bytes& tzif,
         std::int64_t utc_offset, const std::string& region, const std::vector<std::int64_t>& dates,
         const std::optional<std::vector<unsigned>>& weekend) {
        const Calendar calendar{copy_of(tzif), utc_offset, region, dates, weekend};
        return without_gil([&] { return create_engine(method, site, calendar, options); });
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("load_engine",
             [](const nb::bytes& file) { return without_gil([bytes = view(file)] { return load_engine(bytes); }); });

  nb::class_<Engine>(module, "Engine")
      .def("blank", &Engine::blank, NoGil())
      .def("site", site_of)
      .def("findings", findings)
      .def("memory_needed", &Engine::memory_needed)
      .def("refit_due", &Engine::refit_due)
      .def(
          "refit", [](Engine& self) { return checked(self.refit()) == loadcast::RefitOutcome::adopted; }, NoGil())
      .def(
          "observe",
          [](Engine& self, Time time, double reading, double controlled) {
            checked(self.observe(at(time), reading, controlled));
          },
          NoGil())
      .def(
          "correct", [](Engine& self, Time time, double load) { checked(self.correct(at(time), load)); }, NoGil())
      .def("mark_abnormal",
           [](Engine& self, Time from, Time to, bool on) { checked(self.mark_abnormal(at(from), at(to), on)); })
      .def("set_weights", [](Engine& self, const nb::bytes& file) { return self.set_weights(copy_of(file)); })
      .def(
          "accuracy", [](const Engine& self, std::optional<Time> ahead) { return to_python(accuracy(self, ahead)); },
          nb::arg().none())
      .def("newest_reading",
           [](const Engine& self) {
             const std::optional<Instant> time = self.newest_reading();
             return time ? std::optional(time->time_since_epoch().count()) : std::nullopt;
           })
      .def("save", [](const Engine& self,
                      const std::string& note) { return to_python(without_gil([&] { return self.save(note); })); })
      .def("expect",
           [](Engine& self, const Columns& data) { without_gil([&, table = table_of(data)] { expect(self, table); }); })
      .def("learn",
           [](Engine& self, const Columns& data, bool refit) {
             return interruptible(
                 [&, table = table_of(data)](auto progress) { return learn(self, table, refit, progress); });
           })
      .def("forecast",
           [](Engine& self, const Columns& future, const Question& question) {
             return to_python(without_gil([&, table = table_of(future)] { return forecast(self, table, question); }));
           })
      .def("backtest", [](Engine& self, const Columns& data, const Question& question, Time every) {
        return to_python(interruptible(
            [&, table = table_of(data)](auto progress) { return backtest(self, table, question, every, progress); }));
      });
}

const ModelKind& model_kind(std::string_view name, std::size_t scalar_bytes) {
  static const ModelKinds kinds = [] {
    ModelKinds all;
    for (const auto add : {add_kernel_models, add_linear_models, add_neural_models, add_tree_models}) {
      add(all);
    }
    return all;
  }();
  const auto found = kinds.find({name, scalar_bytes});
  if (found == kinds.end()) {
    refuse("loadcast.models has no model of the kind '" + std::string(name) + "'");
  }
  return found->second;
}

void bind_models(nb::module_& module) {
  module.def("fit_model",
             [](const std::string& name, bool wide, const Values& options, const Matrix& x, const Vector& y) {
               const auto fit = model_kind(name, wide ? sizeof(double) : sizeof(float)).fit;
               if (fit == nullptr) {
                 refuse(name + " is trained elsewhere");
               }
               return without_gil([&] { return fit(options, view(x), view(y)); });
             });
  module.def("load_model", [](const nb::bytes& file) {
    return without_gil([bytes = view(file)] {
      const loadcast::ModelFileInfo info = checked(loadcast::inspect(bytes));
      return model_kind(info.kind, info.scalar_bytes).load(bytes);
    });
  });
  module.def("import_trees", [](bool wide, const Matrix& nodes, const std::vector<std::size_t>& sizes,
                                std::size_t inputs, double base, bool average) {
    return without_gil([&] { return import_trees(wide, view(nodes), sizes, inputs, base, average); });
  });
  module.def("import_svr", [](bool wide, const Values& options, const Matrix& vectors, const Vector& weights,
                              double bias, const Matrix& scales) {
    return without_gil([&] { return import_svr(wide, options, view(vectors), view(weights), bias, view(scales)); });
  });
  module.def("import_mlp",
             [](bool wide, const Values& options, const std::vector<Matrix>& layers, const Matrix& scales) {
               std::vector<Rows> views(layers.size());
               std::ranges::transform(layers, views.begin(), [](const Matrix& layer) { return view(layer); });
               return without_gil([&] { return import_mlp(wide, options, views, view(scales)); });
             });

  nb::class_<Model>(module, "Model")
      .def("inputs", &Model::inputs)
      .def("options", &Model::options)
      .def("iterations", [](const Model& self) { return self.summary.iterations; })
      .def("hit_limit", [](const Model& self) { return self.summary.stop == loadcast::StopReason::iteration_limit; })
      .def("importances", [](const Model& self) { return to_python(self.importances()); })
      .def("coefficients", [](const Model& self) { return to_python(self.coefficients()); })
      .def("predict", [](const Model& self,
                         const Matrix& x) { return to_python(without_gil([&] { return self.predict(view(x)); })); })
      .def("save", [](const Model& self, const std::string& note) {
        return to_python(without_gil([&] { return self.save(note); }));
      });
}

}  // namespace
}  // namespace binding

NB_MODULE(_core, module) {
  nanobind::set_leak_warnings(false);  // A host's own globals would set them off.
  nanobind::register_exception_translator(binding::translate);
  module.attr("version") = nanobind::make_tuple(LOADCAST_VERSION_MAJOR, LOADCAST_VERSION_MINOR, LOADCAST_VERSION_PATCH);
  binding::bind_files(module);
  binding::bind_questions(module);
  binding::bind_engines(module);
  binding::bind_models(module);
}
