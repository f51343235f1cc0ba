#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/function_ref.hpp"
#include "gsi/base/time.hpp"

// What mysqldump writes. Names of tables and columns are in lower case.
namespace gaards::migration {

struct Row {
  const std::vector<std::string>* columns;
  std::vector<std::optional<std::string>> values;
  bool may_be_latin1;
  std::int64_t place;  ///< In its table, from 1.

  /// In UTF-8. Nothing for NULL, and for a column that this version of caGrid lacked.
  std::optional<std::string> maybe(std::string_view column) const;

  // These throw if there is no such column. NULL is empty, or zero.
  std::string text(std::string_view column) const;
  std::int64_t number(std::string_view column) const;
  Time time(std::string_view column) const;

  template <NamedEnum E>
  E choice(std::string_view column) const {
    return in_context(column, [&] { return parse_enum<E>(text(column)); });
  }
};

/// Its rows are read from the dump's text each time, which takes far less memory than keeping them.
class Database {
 public:
  struct Insert {
    std::size_t at;
    std::vector<std::string> columns;
  };

  struct Table {
    std::vector<std::string> columns;
    std::vector<Insert> inserts;
    std::int64_t rows = 0;
    bool was_read = false;
  };

  /// The databases in a dump. Throws an Error that names the line.
  static std::vector<Database> parse(std::string bytes);

  bool has(const std::string& table) const { return tables.contains(table); }

  /// caGrid makes most tables at their first use, so one that is missing has no rows.
  void each(const std::string& table, FunctionRef<void(Row&)> visit);

  /// Runs a step on a row, and names that in any Error.
  static void at(const std::string& table, const Row& row, FunctionRef<void()> step);

  std::string name;
  std::map<std::string, Table> tables;
  std::set<std::string> missing_tables;  ///< Those that `each` has looked for in vain.
  std::shared_ptr<const std::string> source;
  bool may_be_latin1 = true;
};

}  // namespace gaards::migration
