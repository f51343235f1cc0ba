#include "services/platform/soap/conversations.hpp"

#include <algorithm>

namespace gaards::container {

void Conversations::keep(const std::string& id, std::shared_ptr<Conversation> conversation,
                         Standing standing, Time now, Duration lifetime) {
  const std::lock_guard lock(mutex_);
  if (entries_.size() >= most_ && !entries_.contains(id)) {
    entries_.erase(std::ranges::min_element(entries_, {}, [now](const auto& each) {
      const Entry& entry = each.second;
      return std::tuple(now < entry.expires, entry.standing, entry.last_used);
    }));
  }
  entries_[id] = {std::move(conversation), standing, now, now + lifetime};
}

std::shared_ptr<Conversation> Conversations::find(const std::string& id, Time now) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(id);
  if (found == entries_.end() || now >= found->second.expires) return nullptr;
  found->second.last_used = now;
  return found->second.conversation;
}

void Conversations::end(const std::string& id) {
  const std::lock_guard lock(mutex_);
  entries_.erase(id);
}

void Conversations::drop_expired(Time now) {
  const std::lock_guard lock(mutex_);
  std::erase_if(entries_, [now](const auto& each) { return now >= each.second.expires; });
}

}  // namespace gaards::container
