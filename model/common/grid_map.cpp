#include "model/common/grid_map.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/name.hpp"
#include "model/common/url.hpp"

namespace gaards {
namespace {

/// Takes the name off the start of a line. In quotes, a backslash escapes the next character.
std::string take_mapped_name(std::string_view& line) {
  if (!line.starts_with('"')) {
    std::string name(line.substr(0, line.find_first_of(" \t")));
    line.remove_prefix(name.size());
    return name;
  }
  std::string name;
  for (std::size_t at = 1; at < line.size(); ++at) {
    if (line[at] == '"') {
      line.remove_prefix(at + 1);
      return name;
    }
    if (line[at] == '\\' && at + 1 < line.size() && line[at + 1] != 'x') ++at;
    name += line[at];
  }
  throw Error("its quotation is not closed");
}

}  // namespace

std::vector<std::string> accounts_in_grid_map(const std::string& path,
                                              const GridIdentity& identity) {
  const auto text = decode_text(read_file(path));
  const auto wanted = x509::usual_spelling(identity.str());
  std::vector<std::string> accounts;
  int number = 0;
  for (auto line : lines_of(text)) {
    ++number;
    line = trim(line);
    if (line.empty() || line.starts_with('#')) continue;
    try {
      const auto name = take_mapped_name(line);
      if (is_blank(line) || !name.starts_with('/'))
        throw Error("it must be a grid identity, and then accounts");
      if (x509::usual_spelling(name) != wanted) continue;
    } catch (const Error& error) {
      throw Error("{}:{}: {}", path, number, error.what());
    }
    for (const auto account : split(line.substr(0, line.find('#')), ',')) {
      if (!is_blank(account)) accounts.emplace_back(trim(account));
    }
  }
  return accounts;
}

}  // namespace gaards
