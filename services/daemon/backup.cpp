#include "services/daemon/backup.hpp"

#include <filesystem>
#include <fstream>

#include "gsi/base/files.hpp"
#include "services/daemon/archive.hpp"
#include "services/daemon/home.hpp"

namespace gaards::daemon {
namespace {

namespace fs = std::filesystem;
using Kind = ArchiveEntry::Kind;

bool is_backup(const fs::path& path) {
  std::string head(archive_mark.size(), '\0');
  return std::ifstream(path).read(head.data(), std::ssize(head)) && head == archive_mark;
}

void add_files(const std::string& home, ArchiveWriter& archive, BackupSummary& summary) {
  for (auto walk = fs::recursive_directory_iterator(home); walk != fs::end(walk); ++walk) {
    const std::string name = walk->path().lexically_relative(home);
    if (name == files::store || name == "lost+found" || name.starts_with(Staging::prefix))
      walk.disable_recursion_pending();
    if (name == files::postgresql || (walk->is_directory() && !walk->is_symlink())) continue;
    if (!walk->is_regular_file() || walk->file_size() > largest_file || is_backup(walk->path())) {
      if (name != files::store) summary.left_out.push_back(name);
      continue;
    }
    const bool is_public =
        (walk->status().permissions() & fs::perms::others_read) != fs::perms::none;
    archive.add({is_public ? Kind::public_file : Kind::private_file, name,
                 Secret(read_file(walk->path())).reveal()});
    ++summary.files;
  }
}

void unpack(std::istream& in, const std::string& staging, BackupSummary& summary) {
  make_directory(resolve_path(staging, files::keys), Visibility::owner);
  auto backend = store::open_berkeley(resolve_path(staging, files::store), store::Opening::create);
  std::vector<std::pair<std::string, std::string>> batch;
  const auto flush = [&] {
    backend->write([&](store::Transaction& txn) {
      for (const auto& [key, value] : batch) txn.put(key, value);
    });
    batch.clear();
  };
  read_archive(in, [&](const ArchiveEntry& entry) {
    if (entry.kind == Kind::record) {
      batch.emplace_back(entry.name, entry.content);
      if (++summary.records % 10'000 == 0) flush();
      return;
    }
    const auto path = fs::path(staging) / entry.name;
    make_directory(path.parent_path(), Visibility::everyone);
    write_file(path, entry.content,
               entry.kind == Kind::public_file ? Visibility::everyone : Visibility::owner);
    ++summary.files;
  });
  flush();
  const store::Store of_a_known_format(std::move(backend));
  if (!file_exists(resolve_path(staging, settings_file)))
    throw Error("it holds no {}", settings_file);
}

}  // namespace

BackupSummary back_up(const std::string& home, const std::string& file) {
  require_installation(home);
  if (file_exists(file) && !is_backup(file))
    throw Error("{} is there already, and is not a backup that could be replaced", file);
  const auto folder = fs::absolute(file).parent_path();
  if (!is_directory(folder)) throw Error("there is no folder {}", folder.string());
  const Staging scratch(folder);
  const auto draft = resolve_path(scratch.path, "backup");
  write_file(draft, "", Visibility::owner);
  std::ofstream out(draft, std::ios::binary);
  ArchiveWriter archive(out);
  BackupSummary summary;
  add_files(home, archive, summary);
  open_to_inspect(home, scratch.path)->read([&](const store::Reader& reader) {
    reader.scan("", "", [&](std::string_view key, std::string_view value) {
      if (key.starts_with(store::change_log_prefix)) return true;
      archive.add({Kind::record, key, value});
      ++summary.records;
      return out.good();
    });
  });
  archive.finish();
  if (!out) throw Error("cannot write {}: {}", file, system_message(errno));
  sync_file(draft);
  fs::rename(draft, file);
  sync_directory(folder);
  return summary;
}

BackupSummary restore(const std::string& file, const Destination& destination) {
  std::ifstream in(file == "-" ? "/dev/stdin" : file, std::ios::binary);
  if (!in) throw Error("cannot read {}: {}", file, system_message(errno));
  BackupSummary summary;
  install(destination, [&](const std::string& staging) {
    in_context(file, [&] { unpack(in, staging, summary); });
  });
  return summary;
}

}  // namespace gaards::daemon
