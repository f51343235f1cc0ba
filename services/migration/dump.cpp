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

std::size_t count_of(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

/// Where the next dump starts in a file that `cat` has joined. No value holds a bare line break.
std::size_t next_dump(std::string_view text, std::size_t from) {
  return std::min(
      {text.find("\n-- MySQL dump", from), text.find("\n-- MariaDB dump", from), text.size()});
}

/// A dump that lost its end would lose revocations without a sign. If that was in the middle of a
/// line, the next dump's first line is hidden in it, and only its second shows.
void require_whole(std::string_view dump) {
  const auto head = dump.substr(0, 300);
  const bool has_comments = head.find("-- MySQL dump") != std::string_view::npos ||
                            head.find("-- MariaDB dump") != std::string_view::npos;
  if (has_comments &&
      count_of(dump, "-- Dump completed") < std::max<std::size_t>(1, count_of(dump, "\n-- Host: ")))
    throw Error("it is cut short: mysqldump's last line is missing");
}

void read_dump(Database blank, std::size_t start, std::size_t end,
               std::vector<Database>& databases) {
  const auto text = std::string_view(*blank.source).substr(0, end);
  require_whole(text.substr(start));
  blank.may_be_latin1 = text.substr(start, 4096).find("SET NAMES utf8") == std::string_view::npos;
  databases.push_back(blank);
  SqlReader sql(text, start);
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
  if (bytes.starts_with("\x1f\x8b")) throw Error("it is compressed; unpack it first");
  // Each of the files that were joined may have had a byte-order mark.
  constexpr std::string_view marked_line = "\n\xef\xbb\xbf";
  for (auto at = bytes.find(marked_line); at != std::string::npos; at = bytes.find(marked_line, at))
    bytes.erase(at + 1, 3);
  const Database blank{.source = std::make_shared<const std::string>(std::move(bytes))};
  std::vector<Database> databases;
  for (std::size_t start = 0, end = 0; start < blank.source->size(); start = end) {
    end = next_dump(*blank.source, start + 1);
    read_dump(blank, start, end, databases);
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
  if (found == tables.end()) {
    // Hibernate makes Grid Grouper's tables all at once, and Dorian makes these as it first starts.
    constexpr auto from_the_start = names("ifs_users", "idp_users", "trust_manager",
                                          "trust_manager_auth_methods", "certificate_authority");
    if (table.starts_with("grouper_") || std::ranges::count(from_the_start, table) > 0)
      throw Error("the table {} is missing from the dump", table);
    missing_tables.insert(table);
    return;
  }
  found->second.was_read = true;
  Row row{.may_be_latin1 = may_be_latin1, .place = 0};
  for (const auto& insert : found->second.inserts) {
    row.columns = insert.columns.empty() ? &found->second.columns : &insert.columns;
    SqlReader sql(*source, insert.at);
    read_tuples(sql, row, [&] { at(table, row, [&] { visit(row); }); });
  }
}

}  // namespace gaards::migration
