#include "clients/grid_map.hpp"

#include "clients/url.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"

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

/// Globus writes a byte outside ASCII as \xNN. Other escapes are part of an identity.
std::string with_high_bytes(std::string name) {
  for (auto at = name.find('\\'); at != std::string::npos; at = name.find('\\', at + 1)) {
    const auto byte = name[at + 1] == 'x' ? percent_decoded("%" + name.substr(at + 2, 2)) : "";
    if (byte.size() == 1 && static_cast<unsigned char>(byte[0]) >= 0x80) {
      name.replace(at, 4, byte);
    } else {
      ++at;
    }
  }
  return name;
}

}  // namespace

std::vector<std::string> accounts_in_grid_map(const std::string& path,
                                              const GridIdentity& identity) {
  const auto text = decode_text(read_file(path));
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
      if (name != identity.str() && with_high_bytes(name) != identity.str()) continue;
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
