#include "gsi/base/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_on(std::string_view action, const std::string& path, int code = errno) {
  throw Error("cannot {} {}: {}", action, printable(path), system_message(code));
}

Descriptor open_to_read(const std::string& path) {
  Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.get() < 0) fail_on("read", path);
  return file;
}

bool write_and_sync(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return fsync(file) == 0;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::string read_file(const std::string& path, std::size_t limit) {
  const auto file = open_to_read(path);
  const auto require_within_limit = [&](std::size_t size) {
    if (size > limit)
      throw Error("{} is larger than the limit of {} bytes", printable(path), limit);
  };
  std::string bytes;
  if (struct stat known{}; fstat(file.get(), &known) == 0 && S_ISREG(known.st_mode)) {
    require_within_limit(known.st_size);
    bytes.reserve(known.st_size);
  }
  std::array<char, 16384> buffer{};
  while (const auto count = read(file.get(), buffer.data(), buffer.size())) {
    if (count < 0 && errno != EINTR) fail_on("read", path);
    if (count > 0) bytes.append(buffer.data(), count);
    require_within_limit(bytes.size());
  }
  return bytes;
}

Secret read_secret(const std::string& path) {
  constexpr std::size_t largest_secret = 65536;
  const Secret bytes(read_file(path, largest_secret));
  return in_context(path == "-" ? "standard input" : path,
                    [&] { return first_line_as_secret(bytes.reveal()); });
}

void write_file(const std::string& path, std::string_view bytes, Visibility visibility) {
  const auto directory = fs::absolute(path).parent_path();
  auto temporary = (directory / ".gaards-XXXXXX").string();
  const Descriptor file(mkostemp(temporary.data(), O_CLOEXEC));
  if (file.get() < 0) fail_on("write", path);
  if (fchmod(file.get(), visibility == Visibility::owner ? 0600 : 0644) != 0 ||
      !write_and_sync(file.get(), bytes) || rename(temporary.c_str(), path.c_str()) != 0) {
    const int code = errno;
    unlink(temporary.c_str());
    fail_on("write", path, code);
  }
  sync_directory(directory);
}

void sync_file(const std::string& path) {
  if (fsync(open_to_read(path).get()) != 0) fail_on("write", path);
}

void sync_directory(const std::string& path) {
  const Descriptor folder(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.get() >= 0) fsync(folder.get());
}

void remove_file(const std::string& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) fail_on("remove", path);
}

bool file_exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

bool is_directory(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

void make_directory(const std::string& path, Visibility visibility) {
  std::error_code error;
  if (fs::create_directories(path, error)) {
    fs::permissions(path, fs::perms(visibility == Visibility::owner ? 0700 : 0755), error);
  }
  if (error) fail_on("create", path, error.value());
}

std::vector<std::string> list_files(const std::string& directory) {
  std::error_code error;
  std::vector<std::string> files;
  for (const auto& entry : fs::directory_iterator(directory, error)) {
    std::error_code broken_link;
    if (entry.is_regular_file(broken_link)) files.push_back(entry.path().filename());
  }
  if (error) fail_on("list", directory, error.value());
  std::ranges::sort(files);
  return files;
}

std::string directory_fingerprint(const std::string& directory) {
  std::string fingerprint;
  for (const auto& name : list_files(directory)) {
    struct stat status {};
    if (stat(resolve_path(directory, name).c_str(), &status) != 0) continue;
    fingerprint += fmt::format("{} {} {} {}.{}\n", name, status.st_ino, status.st_size,
                               status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
  }
  return fingerprint;
}

std::string resolve_path(const std::string& directory, const std::string& path) {
  return fs::path(directory) / path;
}

std::string absolute_path(const std::string& path) { return fs::absolute(path).lexically_normal(); }

void require_private(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) fail_on("read", path);
  if ((status.st_mode & 077) != 0) {
    throw Error("{0} is open to other users; run: chmod go= {0}", printable(path));
  }
}

std::optional<Descriptor> try_lock(const std::string& path) {
  auto file = open_to_read(path);
  if (flock(file.get(), LOCK_EX | LOCK_NB) == 0) return file;
  if (errno != EWOULDBLOCK) fail_on("lock", path);
  return std::nullopt;
}

std::optional<std::string> environment(const char* name) {
  const char* value = secure_getenv(name);
  if (value == nullptr || *value == 0) return std::nullopt;
  return value;
}

std::string system_message(int code) { return std::generic_category().message(code); }

}  // namespace gaards
