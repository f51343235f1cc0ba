#include "services/platform/store/hot_copy.hpp"

#include <filesystem>
#include <fstream>
#include <map>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/store/berkeley.hpp"

// Berkeley DB's own procedure: copy the database, then the logs, and replay all of those.
namespace gaards::store {
namespace {

class HotCopy {
 public:
  HotCopy(const std::string& from, const std::string& to) : from_(from), to_(to) {}

  void make() {
    make_directory(to_, Visibility::owner);
    hold_logs();
    std::ifstream database(resolve_path(from_, database_file), std::ios::binary);
    if (!database) throw Error("there is no store in {}, or it cannot be read by this user", from_);
    copy(database, database_file);
    // A log that appears meanwhile is met later in this walk.
    std::int64_t previous = 0;
    for (auto& [name, log] : logs_) {
      const auto number = parse_integer(name.substr(name.find('.') + 1)).value_or(0);
      if (previous != 0 && number != previous + 1) throw Error("a log was pruned meanwhile");
      previous = number;
      const bool is_last = name == logs_.rbegin()->first;
      copy(log, name);
      if (is_last) break;
    }
  }

 private:
  /// A log that is open can still be read after the server has pruned it.
  void hold_logs() {
    for (const auto& name : list_files(from_)) {
      if (!name.starts_with("log.") || logs_.contains(name)) continue;
      if (std::ifstream log(resolve_path(from_, name), std::ios::binary); log)
        logs_[name] = std::move(log);
    }
  }

  void copy(std::ifstream& source, const std::string& name) {
    std::ofstream target(resolve_path(to_, name), std::ios::binary);
    std::string buffer(1 << 20, '\0');
    while (source && target) {
      source.read(buffer.data(), std::ssize(buffer));
      target.write(buffer.data(), source.gcount());
      hold_logs();
    }
    if (source.bad() || !target.flush())
      throw Error("cannot copy {} to {}: {}", name, to_, system_message(errno));
  }

  const std::string& from_;
  const std::string& to_;
  std::map<std::string, std::ifstream> logs_;
};

}  // namespace

// A page that was written while it was read fails its checksum, and the copy is made again.
std::unique_ptr<Backend> open_hot_copy(const std::string& directory, const std::string& scratch) {
  for (int tries_left = 4;; --tries_left) {
    try {
      HotCopy(directory, scratch).make();
      auto backend = open_berkeley(scratch, Opening::copied);
      backend->read(
          [](const Reader& reader) { reader.scan("", "", [](auto, auto) { return true; }); });
      return backend;
    } catch (const std::runtime_error&) {
      if (tries_left == 0) throw;
      std::filesystem::remove_all(scratch);
    }
  }
}

}  // namespace gaards::store
