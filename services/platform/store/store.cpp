#include "services/platform/store/store.hpp"

#include <algorithm>
#include <thread>

#include "services/platform/non_blocking.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::store {
namespace {

constexpr Table<std::int64_t> format_mark("store/format/");
constexpr Counter revisions("store/revision/");
constexpr Table<std::vector<std::string>> change_log(change_log_prefix);

/// Notes the keys that are written, for the change log.
class LoggedTransaction final : public Transaction {
 public:
  explicit LoggedTransaction(Transaction& inner) : inner_(inner) {}

  std::optional<std::string> get(std::string_view key) const override { return inner_.get(key); }

  void scan(std::string_view prefix, std::string_view start, const Visitor& visit) const override {
    inner_.scan(prefix, start, visit);
  }

  void put(std::string_view key, std::string_view value) override {
    keys_.emplace_back(key);
    inner_.put(key, value);
  }

  void erase(std::string_view key) override {
    keys_.emplace_back(key);
    inner_.erase(key);
  }

  bool has_pending_writes() const override { return !keys_.empty(); }
  const std::vector<std::string>& keys() const { return keys_; }

 private:
  Transaction& inner_;
  std::vector<std::string> keys_;
};

/// A second transaction inside a first would wait for it for ever.
class NoNesting {
 public:
  NoNesting() {
    if (std::exchange(inside(), true)) throw std::logic_error("transactions cannot be nested");
  }
  NoNesting(const NoNesting&) = delete;
  NoNesting& operator=(const NoNesting&) = delete;
  ~NoNesting() { inside() = false; }

 private:
  static bool& inside() {
    thread_local bool flag = false;
    return flag;
  }
};

}  // namespace

Store::Store(std::unique_ptr<Backend> backend, std::int64_t revisions_kept)
    : backend_(std::move(backend)), revisions_kept_(revisions_kept) {
  backend_->write([](Transaction& txn) {
    if (const auto found = format_mark.find(txn)) {
      if (*found <= current_format) return;
      throw Error(
          "the store has format {}, and this version of GAARDS reads format {}; run a newer one",
          *found, current_format);
    }
    txn.scan("", "",
             [](auto, auto) -> bool { throw Error("the store has data but no format version"); });
    format_mark.put(txn, current_format);
  });
}

void Store::upgrade(FunctionRef<void(Transaction&, std::int64_t)> migrate) {
  if (read([](const Reader& reader) { return format_mark.get(reader); }) == current_format) return;
  write([&](Transaction& txn) {
    for (auto format = format_mark.get(txn); format < current_format; ++format)
      migrate(txn, format);
    format_mark.put(txn, current_format);
  });
}

void Store::run_read(FunctionRef<void(const Reader&)> body) {
  const NoNesting alone;
  while (true) {
    try {
      return backend_->read(body);
    } catch (const StaleSnapshot&) {
      continue;
    }
  }
}

Claim Store::claim(const std::string& name) {
  may_wait();
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (true) {
    if (auto claim = try_claim(name)) return claim;
    if (std::chrono::steady_clock::now() > deadline)
      throw Error("{} has been under way for too long", name);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void Store::run_write(FunctionRef<void(Transaction&)> body) {
  const NoNesting alone;
  backend_->write([&](Transaction& txn) {
    LoggedTransaction logged(txn);
    body(logged);
    if (!logged.has_pending_writes()) return;
    const auto number = revisions.next(txn);
    change_log.put(txn, logged.keys(), number);
    if (number > revisions_kept_) change_log.erase(txn, number - revisions_kept_);
  });
}

std::int64_t revision(const Reader& reader) { return revisions.value(reader); }

std::optional<std::vector<std::string>> changes_since(const Reader& reader, std::int64_t since,
                                                      std::string_view prefix) {
  std::vector<std::string> keys;
  auto reached = since;
  reader.scan(change_log.key(), change_log.key(since + 1),
              [&](auto /*key*/, std::string_view entry) {
                ++reached;
                for (auto& key : decode<std::vector<std::string>>(entry)) {
                  if (key.starts_with(prefix)) keys.push_back(std::move(key));
                }
                return true;
              });
  if (reached != revision(reader)) return std::nullopt;
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

}  // namespace gaards::store
