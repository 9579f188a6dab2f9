#include <algorithm>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/read_options.hpp>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "tool/containers/containers.hpp"
#include "tool/containers/json_tree.hpp"

// Every list of records, and every object of columns, becomes a table that is named by its path. Lists on one path
// share a table. Which table has times and loads is left to the reader.
namespace tool::containers {
namespace {

using JsonNode = JsonTree::Node;
using JsonNodes = std::vector<const JsonNode*>;
using JsonType = JsonTree::Type;

/// Names and values. Of two with one name the later counts.
using JsonFields = std::vector<std::pair<std::string, std::string_view>>;

bool starts_with_digit(std::string_view text) { return !text.empty() && io::detail::is_digit(text.front()); }

std::string dotted(const std::string& path, std::string_view key) {
  constexpr std::size_t longest = 200;  // Keeps long keys from being copied into every name below them.
  return (path.empty() ? "" : path + '.') + std::string(key.substr(0, longest));
}

class JsonTables {
 public:
  explicit JsonTables(const JsonTree& tree) : tree_(tree) {}

  io::Result<Tables> find() && {
    LOADCAST_TRY(visit(tree_.root(), {}));
    Tables tables;
    for (Growing& each : growing_) {
      std::string header = each.offset.empty() ? "" : "utc_offset_seconds\n" + each.offset + '\n';
      for (const std::string& name : each.names) {
        put_cell(header, name);
      }
      header.back() = '\n';
      each.table.csv.insert(0, header);
      tables.push_back(std::move(each.table));
    }
    if (tables.empty()) {
      return io::detail::lacking({"the JSON has no list of records or of values"});
    }
    return tables;
  }

 private:
  /// What the objects around a value say of it.
  struct Context {
    std::string path{};
    JsonFields labels{};                     ///< They become columns.
    const JsonNode* units = nullptr;         ///< An object with the unit of each column.
    const JsonNode* column_names = nullptr;  ///< For rows that are arrays,
    const JsonNode* index = nullptr;         ///< and their times, where pandas keeps them apart.
    std::string_view offset{};               ///< Open-Meteo's.
    bool one_of_several = false;
  };

  struct Growing {
    Table table;
    std::string offset{};
    std::vector<std::string> names{};
    std::map<std::string, std::size_t> columns{};
  };

  struct JsonColumn {
    std::string name;
    JsonNodes cells;
  };

  /// An array, or an object whose keys are times or row numbers.
  bool is_list(const JsonNode& node) const {
    if (node.type != JsonType::object) {
      return node.type == JsonType::array;
    }
    return node.nodes > 1 && starts_with_digit(tree_.key((&node)[1])) &&
           std::ranges::all_of(JsonTree::inside(node),
                               [&](const JsonNode* each) { return starts_with_digit(tree_.key(*each)); });
  }

  bool is_column(const JsonNode& node) const {
    return node.nodes > 1 &&
           std::all_of(&node + 1, &node + node.nodes, [](const JsonNode& each) { return each.scalar(); }) &&
           is_list(node);
  }

  static const char* name_of_key(std::string_view key) {
    constexpr std::size_t shortest_time = 8;
    return key.size() >= shortest_time || key.find(':') != std::string_view::npos ? "time" : "index";
  }

  io::Status visit(const JsonNode& node, const Context& context) {
    if (is_column(node)) {
      return node.type == JsonType::object && &node == &tree_.root()
                 ? add_keyed({{"value", JsonTree::inside(node)}}, context)
                 : io::Status{};
    }
    if (node.scalar() ||
        std::all_of(&node + 1, &node + node.nodes, [](const JsonNode& each) { return each.scalar(); })) {
      return {};
    }
    return is_list(node) ? visit_list(node, context) : visit_object(node, context);
  }

  io::Status visit_list(const JsonNode& list, Context context) {
    const JsonNodes items = JsonTree::inside(list);
    LOADCAST_TRY(add_rows(items, context));
    context.one_of_several = items.size() > 1;
    context.index = nullptr;
    if (list.type == JsonType::object) {
      context.labels.emplace_back("date", "");
    }
    for (const JsonNode* item : items) {
      if (list.type == JsonType::object) {
        context.labels.back().second = tree_.key(*item);
      }
      LOADCAST_TRY(visit(*item, context));
    }
    return {};
  }

  io::Status visit_object(const JsonNode& object, const Context& outer) {
    const JsonNodes members = JsonTree::inside(object);
    Context context = outer;
    context.one_of_several = false;
    std::map<std::string_view, const JsonNode*> by_key;
    for (const JsonNode* member : members) {
      by_key[tree_.key(*member)] = member;
      take_context(*member, outer.one_of_several, context);
    }
    LOADCAST_TRY(add_columns(members, context));
    const JsonNode* const units = context.units;
    for (const JsonNode* member : members) {
      const auto own_units = by_key.find(std::string(tree_.key(*member)) + "_units");
      context.units = own_units == by_key.end() ? units : own_units->second;
      context.path = dotted(outer.path, tree_.key(*member));
      LOADCAST_TRY(visit(*member, context));
    }
    return {};
  }

  void take_context(const JsonNode& member, bool one_of_several, Context& context) const {
    constexpr std::size_t most_labels = 16;  // More than it takes to tell series apart.
    using io::detail::is_one_of;
    const std::string_view key = tree_.key(member);
    if (key == "utc_offset_seconds" && member.type == JsonType::number) {
      context.offset = tree_.text(member);
    } else if (member.scalar() && context.labels.size() < most_labels) {
      const bool names = member.type == JsonType::text && !starts_with_digit(tree_.text(member));
      const bool numbers = key == "id" || key.ends_with("_id") || key.ends_with("Id") || is_one_of(key, "meter serial");
      if (is_one_of(key, "unit units uom unit_of_measurement date day") || (one_of_several && (names || numbers))) {
        context.labels.emplace_back(dotted("", key), tree_.text(member));
      }
    } else if (key == "units" && member.type == JsonType::object) {
      context.units = &member;
    } else if (is_one_of(key, "columns fields header headers index") && is_column(member)) {
      (key == "index" ? context.index : context.column_names) = &member;
    }
  }

  /// The scalars of a record, and of the objects in it.
  void flatten(const JsonNode& record, const std::string& prefix, JsonFields& fields) const {
    for (const JsonNode* member : JsonTree::inside(record)) {
      if (member->scalar()) {
        fields.emplace_back(dotted(prefix, tree_.key(*member)), tree_.text(*member));
      } else if (!is_list(*member)) {
        flatten(*member, dotted(prefix, tree_.key(*member)), fields);
      }
    }
  }

  /// Home Assistant names a sensor and its unit in the first record alone.
  JsonFields said_once(const JsonNodes& items) const {
    JsonFields first;
    if (items.size() > 1 && items.front()->type == JsonType::object) {
      flatten(*items.front(), "", first);
      std::erase_if(first, [](const auto& field) {
        return field.first != "entity_id" && field.first != "attributes.unit_of_measurement";
      });
    }
    return first;
  }

  io::Status add_rows(const JsonNodes& items, const Context& context) {
    const JsonFields once = said_once(items);
    const auto is_name = [&](const JsonNode* cell) {
      return cell->type == JsonType::text && !starts_with_digit(tree_.text(*cell));
    };
    JsonNodes names;
    JsonNodes index;
    if (is_column(*items.front())) {
      names = context.column_names == nullptr ? names : JsonTree::inside(*context.column_names);
      index = context.index == nullptr ? index : JsonTree::inside(*context.index);
    }
    for (std::size_t row = 0; row < items.size(); ++row) {
      const JsonNode& item = *items[row];
      JsonFields fields;
      if (!is_list(item)) {
        flatten(item, "", fields);
      } else if (const JsonNodes cells = JsonTree::inside(item); item.type == JsonType::array && is_column(item)) {
        if (row == 0 && std::ranges::all_of(cells, is_name)) {
          names = cells;
          continue;
        }
        for (std::size_t at = 0; at < cells.size(); ++at) {
          fields.emplace_back(
              at < names.size() ? dotted("", tree_.text(*names[at])) : "column " + std::to_string(at + 1),
              tree_.text(*cells[at]));
        }
      }
      const std::string_view key = row < index.size() ? tree_.text(*index[row]) : tree_.key(item);
      if (!fields.empty()) {
        if (!key.empty()) {
          fields.emplace(fields.begin(), name_of_key(key), key);
        }
        fields.insert(fields.begin(), once.begin(), once.end());
        LOADCAST_TRY(add_row(fields, context));
      }
    }
    return {};
  }

  /// The arrays of `length` scalars further down. A series in a list is named by its first text.
  void gather(const JsonNode& node, const std::string& name, std::size_t length,
              std::vector<JsonColumn>& columns) const {
    const JsonNodes members = JsonTree::inside(node);
    const auto label = std::ranges::find(members, JsonType::text, &JsonNode::type);
    for (const JsonNode* member : members) {
      const bool labelled = tree_.key(node).empty() && label != members.end();
      const std::string own = node.type == JsonType::array
                                  ? name
                                  : dotted(labelled ? dotted("", tree_.text(**label)) : "", tree_.key(*member));
      if (member->nodes <= length || columns.size() > io::ReadLimits::columns) {
        continue;
      }
      if (!is_column(*member)) {
        gather(*member, own, length, columns);
      } else if (member->type == JsonType::array && member->nodes == length + 1 && node.type == JsonType::object) {
        columns.push_back({labelled || name.empty() ? own : dotted(name, own), JsonTree::inside(*member)});
      }
    }
  }

  io::Status add_columns(const JsonNodes& members, const Context& context) {
    std::vector<JsonColumn> keyed;
    std::size_t length = 0;
    for (const JsonNode* member : members) {
      if (member->type == JsonType::object && is_column(*member)) {
        keyed.push_back({dotted("", tree_.key(*member)), JsonTree::inside(*member)});
      } else if (member != context.index && member != context.column_names && is_column(*member)) {
        length = std::max<std::size_t>(length, member->nodes - 1);
      }
    }
    if (!keyed.empty() || length == 0) {
      return add_keyed(keyed, context);
    }
    std::vector<JsonColumn> columns;
    for (const JsonNode* member : members) {
      const std::string name = dotted("", tree_.key(*member));
      if (!is_column(*member)) {
        gather(*member, name, length, columns);
      } else if (member->nodes == length + 1) {
        columns.push_back({name, JsonTree::inside(*member)});
      }
    }
    for (std::size_t row = 0; row < length && columns.size() > 1; ++row) {
      JsonFields fields;
      for (const JsonColumn& column : columns) {
        fields.emplace_back(column.name, tree_.text(*column.cells[row]));
      }
      LOADCAST_TRY(add_row(fields, context));
    }
    return {};
  }

  /// Columns that are objects, joined on their keys.
  io::Status add_keyed(const std::vector<JsonColumn>& columns, const Context& context) {
    std::map<std::string_view, std::size_t> places;
    std::vector<std::vector<std::pair<const JsonColumn*, const JsonNode*>>> rows;
    for (const JsonColumn& column : columns) {
      for (const JsonNode* cell : column.cells) {
        const std::size_t place = places.try_emplace(tree_.key(*cell), rows.size()).first->second;
        rows.resize(places.size());
        rows[place].emplace_back(&column, cell);
      }
    }
    for (const auto& row : rows) {
      const std::string_view key = tree_.key(*row.front().second);
      JsonFields fields{{name_of_key(key), key}};
      for (const auto& [column, cell] : row) {
        fields.emplace_back(column->name, tree_.text(*cell));
      }
      LOADCAST_TRY(add_row(fields, context));
    }
    return {};
  }

  std::string heading(const std::string& name, const Context& context) const {
    for (const JsonNode* unit : context.units == nullptr ? JsonNodes{} : JsonTree::inside(*context.units)) {
      if (tree_.key(*unit) == name && name != "time") {
        return name + " (" + dotted("", tree_.text(*unit)) + ')';
      }
    }
    return name;
  }

  io::Status add_row(const JsonFields& fields, const Context& context) {
    const auto [place, fresh] = places_.try_emplace(context.path, growing_.size());
    if (fresh) {
      growing_.push_back({{.name = context.path.empty() ? "top" : context.path}, std::string(context.offset)});
    }
    Growing& table = growing_[place->second];
    std::vector<std::string_view> cells(table.names.size());
    const auto put = [&](const auto& field, bool replaces) {
      const auto [column, added] = table.columns.try_emplace(field.first, cells.size());
      if (added) {
        table.names.push_back(heading(field.first, context));
        cells.emplace_back();
      }
      cells[column->second] = replaces || cells[column->second].empty() ? field.second : cells[column->second];
    };
    if (growing_.size() > Limits::tables || std::max(cells.size(), fields.size()) > io::ReadLimits::columns) {
      return past_limit(io::detail::say({Limits::tables, " tables, or ", io::ReadLimits::columns, " columns in one"}));
    }
    std::ranges::for_each(fields, [&](const auto& field) { put(field, true); });
    std::for_each(context.labels.rbegin(), context.labels.rend(), [&](const auto& label) { put(label, false); });
    std::string row;
    for (const std::string_view cell : cells) {
      put_cell(row, cell);
    }
    return budget_.add_row(table.table, row);
  }

  const JsonTree& tree_;
  std::vector<Growing> growing_;
  std::map<std::string, std::size_t> places_;
  TextBudget budget_;
};

}  // namespace

io::Result<Tables> json_tables(std::string_view text) {
  JsonTree tree;
  LOADCAST_TRY(tree.parse(text));
  return JsonTables(tree).find();
}

}  // namespace tool::containers
