#include "services/migration/dump.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/migration/sql.hpp"

namespace gaards::migration {
namespace {

/// Calls `visit` for each tuple of an INSERT, from just after VALUES.
void read_tuples(SqlReader& sql, Row& row, FunctionRef<void()> visit) {
  do {
    sql.expect("(");
    row.values.clear();
    do {
      row.values.push_back(sql.value());
    } while (sql.take(","));
    sql.expect(")");
    if (row.values.size() != row.columns->size())
      throw Error("a row has {} values for {} columns", row.values.size(), row.columns->size());
    ++row.place;
    visit();
  } while (sql.take(","));
  sql.expect(";");
}

void read_create(SqlReader& sql, Database& database) {
  if (sql.take("if")) {
    sql.expect("not");
    sql.expect("exists");
  }
  const auto name = sql.name();
  if (database.has(name)) throw Error("the table {} is there twice", quote(name));
  auto& table = database.tables[name];
  sql.expect("(");
  do {
    const auto is_other = [&](std::string_view word) { return sql.take(word); };
    if (std::ranges::none_of(names("primary", "unique", "key", "index", "constraint", "fulltext",
                                   "foreign", "check", "spatial"),
                             is_other))
      table.columns.push_back(sql.name());
    sql.skip_to(",)");
  } while (sql.take(","));
  sql.expect(")");
}

void read_insert(SqlReader& sql, Database& database) {
  sql.take("delayed");
  sql.take("ignore");
  sql.expect("into");
  auto& table = database.tables[sql.name()];
  Database::Insert insert;
  if (sql.take("(")) {
    do {
      insert.columns.push_back(sql.name());
    } while (sql.take(","));
    sql.expect(")");
  } else if (table.columns.empty()) {
    throw Error("nothing names the columns; dump it without --no-create-info");
  }
  sql.expect("values");
  insert.at = sql.place();
  Row row{insert.columns.empty() ? &table.columns : &insert.columns};
  read_tuples(sql, row, [&] { ++table.rows; });
  table.inserts.push_back(std::move(insert));
}

/// A dump that lost its end would lose revocations without a sign.
void require_whole(std::string_view text) {
  if (text.starts_with("\x1f\x8b")) throw Error("it is compressed; unpack it first");
  const auto head = text.substr(0, 300);
  const bool has_comments = head.find("-- MySQL dump") != std::string_view::npos ||
                            head.find("-- MariaDB dump") != std::string_view::npos;
  if (has_comments && text.rfind("-- Dump completed") == std::string_view::npos)
    throw Error("it is cut short: mysqldump's last line is missing");
}

}  // namespace

std::optional<std::string> Row::maybe(std::string_view column) const {
  const auto found = std::ranges::find(*columns, column);
  if (found == columns->end()) return std::nullopt;
  auto value = values.at(found - columns->begin());
  if (!value) return value;
  // Latin-1 beyond ASCII is all but never valid UTF-8, and MySQL's is in truth Windows's.
  if (!is_utf8(*value)) {
    if (!may_be_latin1) throw Error("{} is not UTF-8, as the dump says that it is", column);
    value = transcode(*value, "windows-1252");
  }
  const auto is_not_in_xml = [](unsigned char c) {
    return c < ' ' && c != '\n' && c != '\r' && c != '\t';
  };
  std::ranges::replace_if(*value, is_not_in_xml, ' ');
  return value;
}

std::string Row::text(std::string_view column) const {
  if (std::ranges::count(*columns, column) == 0) throw Error("there is no column {}", column);
  return maybe(column).value_or("");
}

std::int64_t Row::number(std::string_view column) const {
  const auto digits = text(column);
  const auto value = digits.empty() ? 0 : parse_integer(digits);
  if (!value) throw Error("{} is not a whole number", column);
  return *value;
}

Time Row::time(std::string_view column) const {
  constexpr std::int64_t end_of_9999 = 253'402'300'799'000;
  return from_millis(std::clamp<std::int64_t>(number(column), 0, end_of_9999));
}

std::vector<Database> Database::parse(std::string bytes) {
  if (bytes.starts_with("\xef\xbb\xbf") || bytes.substr(0, 4).find('\0') != std::string::npos)
    bytes = decode_text(bytes);
  Database blank{.source = std::make_shared<const std::string>(std::move(bytes))};
  const std::string_view text = *blank.source;
  require_whole(text);
  blank.may_be_latin1 = text.substr(0, 4096).find("SET NAMES utf8") == std::string_view::npos;
  std::vector<Database> databases{blank};
  SqlReader sql(text);
  try {
    while (!sql.at_end()) {
      if (sql.take("insert") || sql.take("replace")) {
        read_insert(sql, databases.back());
        continue;
      }
      if (sql.take("use")) {
        databases.emplace_back(blank).name = sql.name();
      } else if (sql.take("create") && sql.take("table")) {
        read_create(sql, databases.back());
      }
      sql.skip_to(";");
      sql.take(";");
    }
  } catch (const Error& error) {
    throw Error("line {}: {}", sql.line(), error.what());
  }
  std::erase_if(databases, [](const Database& each) { return each.tables.empty(); });
  if (databases.empty()) throw Error("it holds no table, and so is not what mysqldump writes");
  return databases;
}

void Database::at(const std::string& table, const Row& row, FunctionRef<void()> step) {
  try {
    step();
  } catch (const Error& error) {
    throw Error("the table {}, row {}: {}", table, row.place, error.what());
  }
}

void Database::each(const std::string& table, FunctionRef<void(Row&)> visit) {
  const auto found = tables.find(table);
  if (found == tables.end()) throw Error("the table {} is missing from the dump", table);
  found->second.was_read = true;
  Row row{.may_be_latin1 = may_be_latin1, .place = 0};
  for (const auto& insert : found->second.inserts) {
    row.columns = insert.columns.empty() ? &found->second.columns : &insert.columns;
    SqlReader sql(*source, insert.at);
    read_tuples(sql, row, [&] { at(table, row, [&] { visit(row); }); });
  }
}

}  // namespace gaards::migration
