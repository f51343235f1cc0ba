#include "services/daemon/installing.hpp"

#include <filesystem>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "services/daemon/home.hpp"
#include "services/platform/store/postgresql.hpp"

namespace gaards::daemon {
namespace {

namespace fs = std::filesystem;

void require_vacant(const std::string& home, const std::string& name) {
  if (!fs::exists(fs::symlink_status(resolve_path(home, name)))) return;
  throw Error(
      "{} already holds {}, and an installation is never overwritten; choose another --home", home,
      name);
}

void require_empty(const store::Reader& reader) {
  reader.scan("", "", [](auto, auto) -> bool {
    throw Error("that database holds a store already, and an installation is never overwritten");
  });
}

void copy_store(const std::string& directory, store::Backend& target) {
  const auto source = store::open_berkeley(directory, store::Opening::existing);
  target.write([&](store::Transaction& txn) {
    require_empty(txn);
    source->read([&](const store::Reader& reader) {
      reader.scan("", "", [&](std::string_view key, std::string_view value) {
        txn.put(key, value);
        return true;
      });
    });
  });
}

void stage_and_move(const Destination& destination, FunctionRef<void(const std::string&)> build) {
  const auto& home = destination.home;
  for (const auto* name : {files::store, files::keys, settings_file}) require_vacant(home, name);
  Secret connection;
  std::unique_ptr<store::Backend> database;
  if (!destination.postgresql_file.empty() && !destination.is_dry_run) {
    connection = read_secret(destination.postgresql_file);
    database = in_context(destination.postgresql_file, [&] {
      return store::open_postgresql(connection, store::Opening::create);
    });
    database->read([](const store::Reader& reader) { require_empty(reader); });
  }

  const Staging staging(home);
  build(staging.path);
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(staging.path)) {
    const std::string name = entry.path().filename();
    require_vacant(home, name);
    if (name != settings_file && (name != files::store || !database)) names.push_back(name);
  }
  if (destination.is_dry_run) return;
  if (database) {
    write_file(resolve_path(staging.path, files::postgresql), connection.reveal() + "\n",
               Visibility::owner);
    copy_store(resolve_path(staging.path, files::store), *database);
  }
  names.emplace_back(settings_file);  // Last, since it is what makes the folder an installation.
  for (const auto& name : names)
    fs::rename(resolve_path(staging.path, name), resolve_path(home, name));
  sync_directory(home);
}

}  // namespace

Staging::Staging(const std::string& parent)
    : path(resolve_path(parent, std::string(prefix) + to_hex(random_bytes(6)))) {
  make_directory(path, Visibility::owner);
}

Staging::~Staging() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

void install(const Destination& destination, FunctionRef<void(const std::string&)> build) {
  const auto& home = destination.home;
  const bool is_new = !file_exists(home);
  make_directory(home, Visibility::everyone);
  const auto lock = try_lock(home);
  if (!lock) throw Error("another gaardsd init is at work in {}", home);
  std::error_code unless_empty;
  try {
    stage_and_move(destination, build);
  } catch (...) {
    if (is_new) fs::remove(home, unless_empty);
    throw;
  }
  if (is_new) fs::remove(home, unless_empty);
}

}  // namespace gaards::daemon
