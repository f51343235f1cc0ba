#include "clients/sync/ledger.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards::sync {
namespace {

constexpr std::string_view ledger_heading =
    "# The files that gaards sync wrote here: name, kept until, source, CA";

void adopt_from_predecessor(const std::string& directory, const std::string& stem, Ledger& ledger) {
  // With no source on record, they stay until a run in which every source answers.
  Provenance provenance;
  try {
    provenance.authority = x509::Certificate::parse(read_file(resolve_path(directory, stem + ".0")))
                               .subject()
                               .comma_form();
  } catch (const Error&) {
    provenance.authority = printable(stem);
  }
  for (const auto* ending : {".0", ".r0", ".signing_policy", ".syncgts"}) {
    if (file_exists(resolve_path(directory, stem + ending)))
      ledger.try_emplace(stem + ending, provenance);
  }
}

}  // namespace

Ledger read_ledger(const std::string& directory) {
  Ledger ledger;
  const auto path = resolve_path(directory, ledger_file);
  const auto text = file_exists(path) ? decode_text(read_file(path)) : "";
  int number = 0;
  for (const auto line : lines_of(text)) {
    ++number;
    if (is_blank(line) || line.starts_with('#')) continue;
    const auto fields = split(line, '\t');
    in_context(fmt::format("{}:{}", path, number), [&] {
      if (fields.size() != 4 || fields[0].find('/') != std::string_view::npos)
        throw Error("the line is damaged; mend or delete it");
      ledger[std::string(fields[0])] = {std::string(fields[3]), std::string(fields[2]),
                                        parse_time(fields[1])};
    });
  }
  for (const auto& file : list_files(directory)) {
    if (const x509::TrustFileName name(file); name.ending == "syncgts" && !has_controls(file))
      adopt_from_predecessor(directory, name.stem, ledger);
  }
  return ledger;
}

void write_ledger(const std::string& directory, const Ledger& ledger) {
  auto text = std::string(ledger_heading) + "\n";
  for (const auto& [file, from] : ledger)
    text += fmt::format("{}\t{}\t{}\t{}\n", file, format_time(from.keep_until), from.source,
                        from.authority);
  write_file(resolve_path(directory, ledger_file), text, Visibility::everyone);
}

}  // namespace gaards::sync
