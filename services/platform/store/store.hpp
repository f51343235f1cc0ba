#pragma once

#include <memory>
#include <type_traits>
#include <vector>

#include "gsi/base/secret.hpp"
#include "services/platform/store/backend.hpp"

namespace gaards::store {

/// The version of the layout of keys and records. See docs/architecture.md.
inline constexpr std::int64_t current_format = 2;

/// What the services keep their state in: a backend with a format version and a change log.
/// `read` and `write` return what their body returns, and cannot be nested.
class Store {
 public:
  /// Marks an empty database with the current format, and throws on one of a later format.
  explicit Store(std::unique_ptr<Backend> backend, std::int64_t revisions_kept = 100'000);

  /// Brings a store of an earlier format up to date, in one transaction, so that a crash leaves it
  /// as it was. `migrate` is called with each format that it passes from.
  void upgrade(FunctionRef<void(Transaction&, std::int64_t)> migrate);

  template <class Body>
  auto read(const Body& body) {
    return with_result<const Reader&>(body, &Store::run_read);
  }

  template <class Body>
  auto write(const Body& body) {
    return with_result<Transaction&>(body, &Store::run_write);
  }

  /// For work outside a transaction that only one thread of one node may do at a time.
  Claim try_claim(const std::string& name) { return backend_->try_claim(name); }

  /// Waits for it, and throws after two minutes.
  Claim claim(const std::string& name);

  /// What the audit records are chained under. It is set before the first write, and never stored.
  const Secret& audit_key() const { return audit_key_; }
  void set_audit_key(Secret key) { audit_key_ = std::move(key); }

 private:
  template <class View, class Body>
  auto with_result(const Body& body, void (Store::*run)(FunctionRef<void(View)>)) {
    using Result = std::invoke_result_t<Body, View>;
    if constexpr (std::is_void_v<Result>) {
      (this->*run)(body);
    } else {
      std::optional<Result> result;
      (this->*run)([&](View view) { result.emplace(body(view)); });
      return std::move(result).value();
    }
  }

  void run_read(FunctionRef<void(const Reader&)> body);
  void run_write(FunctionRef<void(Transaction&)> body);

  std::unique_ptr<Backend> backend_;
  std::int64_t revisions_kept_;
  Secret audit_key_;
};

/// Thrown at the end of a write inside `rehearse`, so that nothing of it is kept.
struct Rehearsed : std::exception {};

inline void rehearse(FunctionRef<void()> step) {
  try {
    step();
  } catch (const Rehearsed&) {
    return;
  }
}

/// Thrown by the body of a read, to be run again on a newer view.
struct StaleSnapshot {};

/// The change log's keys. A copy of the store can do without them.
inline constexpr std::string_view change_log_prefix = "store/log/";

/// The number of writes committed so far.
std::int64_t revision(const Reader& reader);

/// The keys under `prefix` that were written after revision `since`, each once and in order.
/// Nothing if the log no longer reaches back that far.
std::optional<std::vector<std::string>> changes_since(const Reader& reader, std::int64_t since,
                                                      std::string_view prefix);

}  // namespace gaards::store
