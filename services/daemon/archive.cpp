#include "services/daemon/archive.hpp"

#include <algorithm>
#include <sstream>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::daemon {
namespace {

constexpr std::string_view archive_version = "1";

std::string digest_after(const std::string& digest, std::string_view line) {
  return sha256(digest + std::string(line));
}

void check_inside_home(const std::string& path) {
  const auto leaves = [](std::string_view part) {
    return part.empty() || part == "." || part == "..";
  };
  if (std::ranges::any_of(split(path, '/'), leaves) || path.find('\0') != std::string::npos)
    throw Error("{} is not a path inside the home folder", quote(path));
}

void read_entry(std::string_view line, FunctionRef<void(const ArchiveEntry&)> visit) {
  const auto words = split(line, ' ');
  const auto kinds = enum_names(ArchiveEntry::Kind{});
  if (words.size() != 3 || std::ranges::count(kinds, words[0]) == 0) throw Error("it is no entry");
  const auto kind = parse_enum<ArchiveEntry::Kind>(words[0]);
  const auto name = percent_decoded(words[1]);
  if (kind != ArchiveEntry::Kind::record) check_inside_home(name);
  visit({kind, name, Secret(words[2] == "-" ? "" : from_base64(words[2])).reveal()});
}

void read_lines(std::istream& in, FunctionRef<void(const ArchiveEntry&)> visit) {
  std::string line;
  char line_end = '\0';
  while (line.size() < 2 * archive_mark.size() && in.get(line_end) && line_end != '\r' &&
         line_end != '\n')
    line += line_end;
  if (line_end == '\r' && in.peek() == '\n') in.get(line_end);
  const auto head = decode_text(line);
  if (!head.starts_with(archive_mark))
    throw Error("it is not a backup as gaardsd backup writes it; unpack it if it is compressed");
  if (trim(head.substr(archive_mark.size())) != archive_version)
    throw Error("it is of a later version than this GAARDS reads; run a newer one");
  std::string digest;
  for (std::int64_t number = 2; std::getline(in, line, line_end); ++number) {
    const auto text = trim(line);
    if (text.starts_with("end ")) {
      if (text.substr(4) != to_hex(digest)) throw Error("it is damaged: its checksum does not fit");
      return;
    }
    if (in.eof()) break;
    digest = digest_after(digest, text);
    in_context(fmt::format("line {}", number), [&] { read_entry(text, visit); });
  }
  throw Error("it is cut short");
}

}  // namespace

ArchiveWriter::ArchiveWriter(std::ostream& out) : out_(out) {
  out_ << archive_mark << archive_version << '\n';
}

void ArchiveWriter::add(const ArchiveEntry& entry) {
  const Secret line(fmt::format("{} {} {}", name_of(entry.kind),
                                replace_all(percent_encoded(entry.name), "%2F", "/"),
                                entry.content.empty() ? "-" : to_base64(entry.content)));
  digest_ = digest_after(digest_, line.reveal());
  out_ << line.reveal() << '\n';
}

void ArchiveWriter::finish() { out_ << "end " << to_hex(digest_) << '\n' << std::flush; }

void read_archive(std::istream& in, FunctionRef<void(const ArchiveEntry&)> visit) {
  if (in.peek() != 0xFF && in.peek() != 0xFE) return read_lines(in, visit);
  std::ostringstream utf16;
  utf16 << in.rdbuf();
  std::istringstream text(decode_text(utf16.view()));
  read_lines(text, visit);
}

}  // namespace gaards::daemon
