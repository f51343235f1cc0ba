#include "services/platform/store/berkeley.hpp"

#include <db.h>
#include <pthread.h>
#include <sys/statvfs.h>

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <set>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "services/platform/log.hpp"
#include "services/platform/non_blocking.hpp"
#include "services/platform/store/read_cache.hpp"

// One writer or many readers hold the database at a time, which makes transactions serializable
// without Berkeley DB's page locks and their deadlocks. The log is synced after the lock is
// released, so that writers who wait together share one sync.
namespace gaards::store {
namespace {

constexpr std::uint32_t cache_bytes = 16 << 20;
constexpr std::uint32_t log_buffer_bytes = 1 << 20;
constexpr std::uint32_t checkpoint_after_kilobytes = 8192;

/// Asking whether a checkpoint is due reads the log's files, so it is done after this much data.
constexpr std::size_t ask_after_bytes = 256 << 10;

void succeed(int code, std::string_view step) {
  if (code == 0) return;
  throw Unavailable(fmt::format("the store cannot {}: {}", step, db_strerror(code)),
                    code == DB_RUNRECOVERY);
}

struct BerkeleyDeleter {
  void operator()(DB* p) const { p->close(p, 0); }
  void operator()(DBC* p) const { p->close(p); }
  void operator()(DB_ENV* p) const { p->close(p, 0); }
  void operator()(DB_TXN* p) const { p->abort(p); }
};

template <class T>
using Handle = std::unique_ptr<T, BerkeleyDeleter>;

DBT given(std::string_view bytes) {
  DBT thing{};
  thing.data = const_cast<char*>(bytes.data());
  thing.size = static_cast<std::uint32_t>(bytes.size());
  return thing;
}

/// Memory that Berkeley DB fills, and grows as needed.
struct Filled : DBT {
  explicit Filled(std::string_view initial = {}) : DBT{} {
    flags = DB_DBT_REALLOC;
    if (initial.empty()) return;
    data = std::malloc(initial.size());
    if (data == nullptr) throw std::bad_alloc();
    size = static_cast<std::uint32_t>(initial.copy(static_cast<char*>(data), initial.size()));
  }
  Filled(const Filled&) = delete;
  Filled& operator=(const Filled&) = delete;
  ~Filled() { std::free(data); }

  std::string_view view() const { return {static_cast<const char*>(data), size}; }
};

class BerkeleyView final : public Transaction {
 public:
  /// For a write, it is given the folder whose disk must have room.
  explicit BerkeleyView(DB* database, DB_TXN* transaction = nullptr,
                        const std::string* directory = nullptr)
      : database_(database), transaction_(transaction), directory_(directory) {}

  std::optional<std::string> get(std::string_view key) const override {
    auto wanted = given(key);
    Filled value;
    const int code = database_->get(database_, transaction_, &wanted, &value, 0);
    if (code == DB_NOTFOUND) return std::nullopt;
    succeed(code, "read");
    return std::string(value.view());
  }

  void scan(std::string_view prefix, std::string_view start, const Visitor& visit) const override {
    DBC* opened = nullptr;
    succeed(database_->cursor(database_, transaction_, &opened, 0), "read");
    const Handle<DBC> cursor(opened);
    Filled key(std::max(prefix, start));
    Filled value;
    int code = opened->get(opened, &key, &value, key.size == 0 ? DB_FIRST : DB_SET_RANGE);
    while (code == 0 && key.view().starts_with(prefix) && visit(key.view(), value.view())) {
      code = opened->get(opened, &key, &value, DB_NEXT);
    }
    if (code != DB_NOTFOUND) succeed(code, "read");
  }

  void put(std::string_view key, std::string_view value) override {
    auto name = given(key);
    auto content = given(value);
    note_write(key.size() + value.size());
    succeed(database_->put(database_, transaction_, &name, &content, 0), "write");
  }

  void erase(std::string_view key) override {
    auto name = given(key);
    note_write(key.size());
    const int code = database_->del(database_, transaction_, &name, 0);
    if (code != DB_NOTFOUND) succeed(code, "write");
  }

  bool has_pending_writes() const override { return written_ > 0; }
  std::size_t written_bytes() const { return written_; }

 private:
  void note_write(std::size_t bytes) {
    if (written_ == 0 && free_bytes_at(*directory_) < disk_reserve) {
      throw Unavailable(fmt::format("the disk of {} is full: the store needs {} MiB free to write",
                                    *directory_, disk_reserve >> 20));
    }
    written_ += bytes + 1;
  }

  DB* database_;
  DB_TXN* transaction_;
  const std::string* directory_;
  std::size_t written_ = 0;
};

/// Unlike std::shared_mutex on glibc, this lets no stream of readers starve a revocation.
class WritersFirstLock {
 public:
  using Hold = std::unique_ptr<pthread_rwlock_t, int (*)(pthread_rwlock_t*)>;

  Hold shared() {
    if (pthread_rwlock_tryrdlock(&lock_) == 0) return {&lock_, pthread_rwlock_unlock};
    return hold(pthread_rwlock_rdlock);
  }
  Hold exclusive() { return hold(pthread_rwlock_wrlock); }

 private:
  Hold hold(int (*acquire)(pthread_rwlock_t*)) {
    may_wait();
    if (const int code = acquire(&lock_))
      throw Error("the store cannot lock: {}", system_message(code));
    return {&lock_, pthread_rwlock_unlock};
  }

  pthread_rwlock_t lock_ = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
};

class Berkeley final : public Backend {
 public:
  Berkeley(const std::string& directory, Opening opening) : directory_(directory) {
    if (opening == Opening::create) make_directory(directory, Visibility::owner);
    if (opening == Opening::existing && !file_exists(resolve_path(directory, database_file))) {
      throw Error("there is no store in {}, or it cannot be read by this user", directory);
    }
    require_private(directory);
    ownership_ = try_lock(directory);
    if (!ownership_)
      throw Error("the store in {} is in use; stop the other gaardsd first", directory);

    DB_ENV* environment = nullptr;
    succeed(db_env_create(&environment, 0), "start");
    environment_.reset(environment);
    environment->set_errcall(environment, [](const DB_ENV*, const char*, const char* message) {
      log::write(log::Level::error, "Berkeley DB: {}", message);
    });
    succeed(environment->set_cachesize(environment, 0, cache_bytes, 1), "start");
    succeed(environment->set_lg_bsize(environment, log_buffer_bytes), "start");
    succeed(environment->log_set_config(environment, DB_LOG_AUTO_REMOVE, 1), "start");
    succeed(
        environment->open(environment, directory.c_str(),
                          (opening == Opening::copied ? DB_RECOVER_FATAL : DB_RECOVER) | DB_CREATE |
                              DB_PRIVATE | DB_THREAD | DB_INIT_LOG | DB_INIT_MPOOL | DB_INIT_TXN,
                          0600),
        "recover " + directory);

    DB* database = nullptr;
    succeed(db_create(&database, environment, 0), "start");
    database_.reset(database);
    succeed(database->set_flags(database, DB_CHKSUM), "start");
    succeed(database->open(
                database, nullptr, database_file, nullptr, DB_BTREE,
                DB_THREAD | DB_AUTO_COMMIT | (opening == Opening::create ? DB_CREATE | DB_EXCL : 0),
                0600),
            "open " + directory);
  }

  ~Berkeley() override {
    auto* environment = environment_.get();
    if (!broken_ && environment->txn_checkpoint(environment, 0, 0, 0) == 0 &&
        environment->log_flush(environment, nullptr) == 0)
      return;
    // Closing would write out pages whose log records are not on disk, which no recovery can mend.
    environment->set_errcall(environment, [](const DB_ENV*, const char*, const char*) {});
    environment->set_flags(environment, DB_PANIC_ENVIRONMENT, 1);
  }

  void read(FunctionRef<void(const Reader&)> body) override {
    auto hold = lock_.shared();
    if (synced_ < committed_) may_wait();
    durably(std::move(hold), [&] {
      const BerkeleyView view(database_.get());
      // Only the event loops cache, as they are few and answer the calls that come most often.
      NonBlockingScope::is_on() ? body(CachingReader(view, state_)) : body(view);
    });
  }

  void write(FunctionRef<void(Transaction&)> body) override {
    bool asks = false;
    durably(lock_.exclusive(), [&] {
      DB_TXN* begun = nullptr;
      succeed(environment_->txn_begin(environment_.get(), nullptr, &begun, DB_TXN_NOSYNC), "write");
      Handle<DB_TXN> transaction(begun);
      BerkeleyView view(database_.get(), begun, &directory_);
      body(view);
      if (view.has_pending_writes()) state_ = new_state_name();
      succeed(begun->commit(transaction.release(), 0), "write");
      if (view.has_pending_writes()) ++committed_;
      asks = (unasked_bytes_ += view.written_bytes()) > ask_after_bytes;
      if (asks) unasked_bytes_ = 0;
    });
    // The write is safe in the log, so a failed checkpoint is no failure of it.
    if (asks) environment_->txn_checkpoint(environment_.get(), checkpoint_after_kilobytes, 0, 0);
  }

  Claim try_claim(const std::string& name) override {
    const std::lock_guard lock(claims_mutex_);
    if (!claims_.insert(name).second) return nullptr;
    return {this, [name](Berkeley* self) {
              const std::lock_guard again(self->claims_mutex_);
              self->claims_.erase(name);
            }};
  }

 private:
  /// A refusal, too, tells the caller something about what was committed.
  void durably(WritersFirstLock::Hold hold, FunctionRef<void()> step) {
    std::exception_ptr failure;
    try {
      step();
    } catch (...) {
      failure = std::current_exception();
    }
    const auto seen = committed_.load();
    hold.reset();
    if (synced_ < seen) sync_up_to(seen);
    if (failure) std::rethrow_exception(failure);
  }

  void sync_up_to(std::uint64_t wanted) {
    const std::lock_guard lock(sync_mutex_);
    if (synced_ >= wanted) return;
    // After a failed sync the kernel may have dropped the data, and a later one would not say so.
    if (broken_)
      throw Unavailable("the store could not write to its disk, and needs a restart", true);
    const auto reached = committed_.load();
    const int code = environment_->log_flush(environment_.get(), nullptr);
    broken_ = code != 0;
    succeed(code, "write to its disk");
    synced_ = reached;
  }

  std::string directory_;
  std::optional<Descriptor> ownership_;
  Handle<DB_ENV> environment_;
  Handle<DB> database_;
  WritersFirstLock lock_;
  std::uint64_t state_ = new_state_name();
  std::size_t unasked_bytes_ = 0;
  std::mutex sync_mutex_;
  std::atomic<std::uint64_t> committed_ = 0;
  std::atomic<std::uint64_t> synced_ = 0;
  bool broken_ = false;
  std::mutex claims_mutex_;
  std::set<std::string> claims_;
};

}  // namespace

std::uint64_t free_bytes_at(const std::string& directory) {
  struct statvfs disk {};
  // A folder that was moved, or a file system that does not count, is no reason to stop.
  if (statvfs(directory.c_str(), &disk) != 0 || disk.f_blocks == 0) return UINT64_MAX;
  return std::uint64_t{disk.f_bavail} * disk.f_frsize;
}

std::unique_ptr<Backend> open_berkeley(const std::string& directory, Opening opening) {
  return std::make_unique<Berkeley>(directory, opening);
}

}  // namespace gaards::store
