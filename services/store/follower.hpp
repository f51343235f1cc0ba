#pragma once

#include <atomic>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>

#include "services/store/store.hpp"

namespace gaards::store {

/// Keeps an in-memory index in step with the store, from the change log. An Index has
///
///     static constexpr std::string_view prefix;    // of the keys that it is made from
///     void load(const Reader&);                    // from nothing
///     void apply(const Reader&, const std::vector<std::string>& changed_keys);
template <class Index>
class Follower {
 public:
  /// Runs `use` on an index that is at least as new as the reader. So it is never stale.
  /// In a transaction, call this before the first write.
  template <class Use>
  auto with(const Reader& reader, const Use& use) {
    const auto wanted = revision(reader);
    while (true) {
      if (reached_ < wanted) catch_up(reader, wanted);
      const std::shared_lock lock(mutex_);
      if (reached_ >= wanted) return use(static_cast<const Index&>(*index_));
    }
  }

 private:
  static constexpr std::int64_t unloaded = -1;

  void catch_up(const Reader& reader, std::int64_t wanted) {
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
    reached_ = wanted;
  }

  std::shared_mutex mutex_;
  std::atomic<std::int64_t> reached_ = unloaded;
  std::unique_ptr<Index> index_;
};

}  // namespace gaards::store
