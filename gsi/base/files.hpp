#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/secret.hpp"

// Paths are plain strings, which keeps <filesystem> out of most translation units.
namespace gaards {

enum class Visibility { owner, everyone };

inline constexpr std::size_t largest_file = std::size_t{64} << 20;

/// An open file descriptor that closes itself.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }

 private:
  int number_;
};

/// The bytes of a file, or of standard input for "-". Throws if there are more than `limit`.
std::string read_file(const std::string& path, std::size_t limit = largest_file);

/// The password on the first line of a file, or of standard input for "-".
Secret read_secret(const std::string& path);

/// Replaces a file in one step: a reader, or a crash, sees the old content or the new.
void write_file(const std::string& path, std::string_view bytes, Visibility visibility);

/// Makes what was written to a file durable, or throws.
void sync_file(const std::string& path);

/// Makes the names in a folder durable, where the folder can be read.
void sync_directory(const std::string& path);

/// Removes a file if it is there.
void remove_file(const std::string& path);

bool file_exists(const std::string& path);
bool is_directory(const std::string& path);

/// Makes a folder, and those above it, unless it is there.
void make_directory(const std::string& path, Visibility visibility);

/// The names of the regular files in a folder, sorted. Links to files count.
std::vector<std::string> list_files(const std::string& directory);

/// A value that changes whenever a file in the folder is added, changed or removed.
std::string directory_fingerprint(const std::string& directory);

/// `path` as seen from `directory`; an absolute path stays as it is.
std::string resolve_path(const std::string& directory, const std::string& path);
std::string absolute_path(const std::string& path);

/// Throws unless the file is closed to all but its owner.
void require_private(const std::string& path);

/// Holds a lock on a file or folder until the result ends. Empty if another process has it.
std::optional<Descriptor> try_lock(const std::string& path);

/// An environment variable, if it is set and not empty.
std::optional<std::string> environment(const char* name);

/// The system's words for an errno value.
std::string system_message(int code);

}  // namespace gaards
