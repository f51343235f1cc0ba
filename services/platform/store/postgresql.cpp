#include "services/platform/store/postgresql.hpp"

#include <map>
#include <mutex>
#include <vector>

#include "gsi/base/error.hpp"
#include "services/platform/non_blocking.hpp"
#include "services/platform/store/pipeline.hpp"

// Writers take turns under one advisory lock, as they must for the revision and the audit chain.
// Readers use snapshots and wait for nobody. Together that is serializable, without retries.
namespace gaards::store {
namespace {

// An index entry may have about 2,700 bytes, and a key more.
constexpr const char* definitions[] = {
    "CREATE TABLE IF NOT EXISTS gaards (key bytea NOT NULL, value bytea NOT NULL)",
    "CREATE UNIQUE INDEX IF NOT EXISTS gaards_key ON gaards (substr(key, 1, 1024), sha256(key))"};

// A node that freezes or vanishes must lose its locks. Every statement is meant for the index,
// whatever the statistics say.
constexpr const char* session_settings[] = {
    "SET idle_in_transaction_session_timeout = '30s'",
    "SET tcp_keepalives_idle = 10",
    "SET tcp_keepalives_interval = 5",
    "SET tcp_keepalives_count = 3",
    "SET enable_seqscan = off",
    "SET enable_bitmapscan = off",
    "SET enable_sort = off",
    "SET jit = off",
    "SET plan_cache_mode = force_generic_plan",
    ("SELECT set_config('synchronous_commit', 'on', false) "
     "WHERE current_setting('synchronous_commit') = 'off'")};

constexpr std::pair<const char*, const char*> statements[] = {
    {"get",
     "SELECT value FROM gaards WHERE substr(key, 1, 1024) = substr($1::bytea, 1, 1024) "
     "AND key = $1"},
    {"erase",
     "DELETE FROM gaards WHERE substr(key, 1, 1024) = substr($1::bytea, 1, 1024) AND key = $1"},
    {"put",
     "INSERT INTO gaards VALUES ($1, $2) ON CONFLICT (substr(key, 1, 1024), sha256(key)) "
     "DO UPDATE SET value = excluded.value"},
    {"scan",
     "SELECT key, value FROM gaards WHERE substr(key, 1, 1024) "
     "BETWEEN substr($1::bytea, 1, 1024) AND substr($2::bytea, 1, 1024) AND key >= $1 "
     "ORDER BY substr(key, 1, 1024), key LIMIT $3::text::int"},
    {"next",
     "SELECT key, CASE WHEN key = $1 THEN value END FROM gaards "
     "WHERE substr(key, 1, 1024) >= substr($1::bytea, 1, 1024) AND key >= $1 "
     "ORDER BY substr(key, 1, 1024), key LIMIT 1"},
    {"claim", "SELECT 1 WHERE pg_try_advisory_lock(hashtextextended('gaards ' || $1::text, 0))"}};

/// Nothing changes under a transaction, so it remembers what it has read and written. A key that is
/// written again and again, as a counter is in an import, is sent once: PostgreSQL would keep each
/// version, and pass over them all at the next use.
class PostgreSqlView final : public Transaction {
 public:
  explicit PostgreSqlView(Pipeline& pipeline) : pipeline_(pipeline) {}

  std::optional<std::string> get(std::string_view key) const override {
    if (const auto found = unsent_.find(key); found != unsent_.end()) return found->second;
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
    if (const auto gap = gaps_.upper_bound(key); gap != gaps_.end() && gap->second <= key)
      return std::nullopt;
    make_room(key.size());
    return ++round_trips_ > few_round_trips ? get_or_find_gap(key) : get_alone(key);
  }

  void scan(std::string_view prefix, std::string_view start, const Visitor& visit) const override {
    send_writes(prefix);
    std::string from(std::max(prefix, start));
    const auto end = std::string(prefix) + std::string(1024, '\xff');
    for (int batch = 32;; batch = std::min(4 * batch, 2048)) {
      pipeline_.queue("scan", {from, end, std::to_string(batch)});
      const auto rows = pipeline_.finish();
      for (int row = 0; row < rows.size(); ++row) {
        if (!rows.at(row, 0).starts_with(prefix) || !visit(rows.at(row, 0), rows.at(row, 1)))
          return;
      }
      if (rows.size() < batch) return;
      from.assign(rows.at(batch - 1, 0)).push_back('\0');
    }
  }

  void put(std::string_view key, std::string_view value) override {
    note_write(key, std::string(value));
  }

  void erase(std::string_view key) override { note_write(key, std::nullopt); }

  bool has_pending_writes() const override { return written_; }

  void send_writes(std::string_view prefix) const {
    for (auto each = unsent_.lower_bound(prefix);
         each != unsent_.end() && each->first.starts_with(prefix);) {
      auto& [key, value] = *each;
      value ? pipeline_.queue("put", {key, *value}) : pipeline_.queue("erase", {key});
      known_.insert_or_assign(key, std::move(value));
      each = unsent_.erase(each);
    }
  }

 private:
  using Values = std::map<std::string, std::optional<std::string>, std::less<>>;
  static constexpr int few_round_trips = 32;
  static constexpr std::size_t most_remembered = 64 << 20;
  static constexpr std::size_t entry_size = 160;

  void note_write(std::string_view key, std::optional<std::string> value) {
    if (!unsent_.contains(key)) make_room(key.size() + (value ? value->size() : 0));
    unsent_.insert_or_assign(std::string(key), std::move(value));
    written_ = true;
  }

  void make_room(std::size_t size) const {
    bytes_ += size + entry_size;
    if (bytes_ <= most_remembered) return;
    send_writes("");
    known_.clear();
    gaps_.clear();
    bytes_ = size;
  }

  std::optional<std::string> remember(std::string_view key, std::string_view value) const {
    bytes_ += value.size();
    return known_.emplace(key, value).first->second;
  }

  std::optional<std::string> get_alone(std::string_view key) const {
    pipeline_.queue("get", {key});
    const auto rows = pipeline_.finish();
    return rows.size() == 0 ? std::nullopt : remember(key, rows.at(0, 0));
  }

  /// An import asks for many keys that are not there, and most lie in a few gaps.
  std::optional<std::string> get_or_find_gap(std::string_view key) const {
    const std::string end(1024, '\xff');
    pipeline_.queue("next", {key});
    const auto rows = pipeline_.finish();
    if (rows.size() == 1 && rows.at(0, 0) == key) return remember(key, rows.at(0, 1));
    gaps_.insert_or_assign(rows.size() == 0 ? end : std::string(rows.at(0, 0)), key);
    return std::nullopt;
  }

  Pipeline& pipeline_;
  bool written_ = false;
  mutable Values unsent_;
  mutable Values known_;
  /// A key, and the lowest from which on there is none before it, but for those written here.
  mutable std::map<std::string, std::string, std::less<>> gaps_;
  mutable std::size_t bytes_ = 0;
  mutable int round_trips_ = 0;
};

class PostgreSql final : public Backend {
 public:
  PostgreSql(Secret connection, Opening opening) : connection_(std::move(connection)) {
    Pipeline first(connection_);
    if (opening == Opening::create) {
      for (const auto* sql : definitions) first.queue_text(sql);
    }
    first.queue_text("SELECT 1 WHERE to_regclass('gaards') IS NOT NULL");
    if (first.finish().size() == 0) throw Error("that database holds no store");
  }

  void read(FunctionRef<void(const Reader&)> body) override {
    const auto pipeline = borrow("ROLLBACK");
    pipeline->queue_text("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    body(PostgreSqlView(*pipeline));
  }

  void write(FunctionRef<void(Transaction&)> body) override {
    const auto pipeline = borrow("ROLLBACK");
    pipeline->queue_text("BEGIN ISOLATION LEVEL READ COMMITTED");
    pipeline->queue_text("SELECT pg_advisory_xact_lock(hashtextextended('gaards', 0))");
    PostgreSqlView view(*pipeline);
    body(view);
    view.send_writes("");
    pipeline->queue_text("COMMIT AND CHAIN");  // Or the ROLLBACK would draw a warning.
    pipeline->finish();
  }

  Claim try_claim(const std::string& name) override {
    auto pipeline = borrow("SELECT pg_advisory_unlock_all()");
    pipeline->queue("claim", {name});
    return pipeline->finish().size() == 0 ? nullptr : pipeline;
  }

 private:
  using Stopwatch = std::chrono::steady_clock;
  static constexpr std::size_t most_idle = 16;

  /// It goes back to the pool after `farewell` is sent. The next borrower reads the answer.
  std::shared_ptr<Pipeline> borrow(const char* farewell) {
    may_wait();
    auto pipeline = take_idle();
    while (pipeline && !pipeline->is_reusable()) pipeline = take_idle();
    if (!pipeline) pipeline = connect();
    return {pipeline.release(), [this, farewell](Pipeline* used) { give_back(used, farewell); }};
  }

  std::unique_ptr<Pipeline> take_idle() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return nullptr;
    auto pipeline = std::move(idle_.back());
    idle_.pop_back();
    return pipeline;
  }

  void give_back(Pipeline* used, const char* farewell) {
    std::unique_ptr<Pipeline> pipeline(used);
    if (pipeline->has_failed()) return;
    try {
      pipeline->queue_text(farewell);
      pipeline->send();
    } catch (const Unavailable&) {
      return;
    }
    const std::lock_guard lock(mutex_);
    if (idle_.size() < most_idle) idle_.push_back(std::move(pipeline));
  }

  /// After a try that failed slowly, calls fail at once for as long as that took.
  std::unique_ptr<Pipeline> connect() {
    const auto began = Stopwatch::now();
    if (const std::lock_guard lock(mutex_); began < next_try_) throw Unavailable(last_failure_);
    try {
      auto pipeline = std::make_unique<Pipeline>(connection_);
      for (const auto* sql : session_settings) pipeline->queue_text(sql);
      for (const auto& [name, sql] : statements) pipeline->prepare(name, sql);
      pipeline->finish();
      return pipeline;
    } catch (const Unavailable& failure) {
      const std::lock_guard lock(mutex_);
      const auto now = Stopwatch::now();
      next_try_ = now + (now - began);
      last_failure_ = failure.what();
      throw;
    }
  }

  const ConnectionOptions connection_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Pipeline>> idle_;
  Stopwatch::time_point next_try_;
  std::string last_failure_;
};

}  // namespace

std::unique_ptr<Backend> open_postgresql(const Secret& connection, Opening opening) {
  return std::make_unique<PostgreSql>(connection, opening);
}

}  // namespace gaards::store
