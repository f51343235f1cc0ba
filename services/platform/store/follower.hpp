#pragma once

#include <atomic>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>

#include "services/platform/non_blocking.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::store {

/// Keeps an in-memory index in step with the store, from the change log. An Index has
///
///     static constexpr std::string_view prefix;    // of the keys that it is made from
///     void load(const Reader&);                    // from nothing
///     void apply(const Reader&, const std::vector<std::string>& changed_keys);
template <class Index>
class Follower {
 public:
  /// Runs `use` on an index that agrees with the reader. So it is never stale.
  /// Call this first in a transaction.
  template <class Use>
  auto with(const Reader& reader, const Use& use) {
    const std::int64_t known = reached_;
    const auto wanted = revision(reader);
    if (wanted < known) forget();  // The database was put back to an earlier state.
    while (true) {
      if (reached_ < wanted) catch_up(reader, wanted);
      std::shared_lock lock(mutex_, std::try_to_lock);
      if (!lock) {
        may_wait();
        lock.lock();
      }
      if (reached_ >= wanted && changed_at_ > wanted) throw StaleSnapshot();
      if (reached_ >= wanted) return use(static_cast<const Index&>(*index_));
    }
  }

 private:
  static constexpr std::int64_t unloaded = -1;

  void forget() {
    const std::unique_lock lock(mutex_);
    reached_ = unloaded;
  }

  void catch_up(const Reader& reader, std::int64_t wanted) {
    may_wait();
    if (reader.has_pending_writes())
      throw std::logic_error("an index would take in uncommitted writes");
    const std::unique_lock lock(mutex_);
    const std::int64_t from = reached_;
    if (from >= wanted) return;
    const auto changed =
        from == unloaded ? std::nullopt : changes_since(reader, from, Index::prefix);
    reached_ = unloaded;  // If what follows fails half way, the next caller starts afresh.
    if (!changed) {
      index_.reset();
      index_ = std::make_unique<Index>();
      index_->load(reader);
    } else if (!changed->empty()) {
      index_->apply(reader, *changed);
    }
    if (!changed || !changed->empty()) changed_at_ = wanted;
    reached_ = wanted;
  }

  std::shared_mutex mutex_;
  std::atomic<std::int64_t> reached_ = unloaded;
  std::int64_t changed_at_ = 0;
  std::unique_ptr<Index> index_;
};

}  // namespace gaards::store
