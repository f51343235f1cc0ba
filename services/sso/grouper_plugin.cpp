#include <algorithm>

#include "services/grouper/groups.hpp"
#include "services/grouper/listings.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/registry.hpp"
#include "services/grouper/stems.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

/// Grid Grouper's groups, changed with the caller's own privileges. GridAuth's have no stem, so
/// those of one stem go by their extensions alone.
class GrouperPlugin final : public Plugin {
 public:
  GrouperPlugin(grouper::Registry& registry, const Settings& settings)
      : registry_(registry), stem_(settings.stem) {}

  bool keeps_records() const override { return true; }

  void run(Step& step) override {
    const auto hook = step.event.hook;
    if (hook == Hook::login || hook == Hook::resume) step.groups = groups_of(step.event.identity);
    if (hook != Hook::groupadd && hook != Hook::groupmod && hook != Hook::groupdel) return;
    step.event.group = short_name(step.event.group);
    if (hook == Hook::groupadd && step.event.group.find(':') == std::string::npos) ensure_stem();
    step.commit = [this, &step](const Also& also) {
      registry_.change(step.caller, [&](grouper::Edit& edit) {
        change(edit, step.event);
        also(edit.txn);
      });
    };
  }

 private:
  void ensure_stem() const {
    registry_.change(grouper::Registry::system(), [&](grouper::Edit& edit) {
      if (edit.graph.stem_named(stem_) == nullptr) add_stem(edit, {}, stem_, stem_);
    });
  }

  std::string short_name(const std::string& name) const {
    const auto at = name.rfind(':');
    return at != std::string::npos && name.compare(0, at, stem_) == 0 ? name.substr(at + 1) : name;
  }

  std::vector<std::string> groups_of(const GridIdentity& identity) const {
    const auto names = registry_.ask({identity}, [&](grouper::View& view) {
      std::vector<std::string> found;
      for (const auto* group : grouper::groups_of(view, grouper::Subject(identity.str()),
                                                  grouper::MembershipType::any)) {
        found.push_back(short_name(group->name()));
      }
      return found;
    });
    std::vector<std::string_view> sorted(names.begin(), names.end());  // Views move more cheaply.
    std::ranges::sort(sorted);
    return {sorted.begin(), sorted.end()};
  }

  void change(grouper::Edit& edit, const Event& event) const {
    const auto whole =
        event.group.find(':') == std::string::npos ? stem_ + ":" + event.group : event.group;
    const grouper::GroupName group(whole);
    const grouper::Subject member(event.identity.str());
    if (event.hook == Hook::groupadd) {
      const auto at = whole.rfind(':');
      add_group(edit, grouper::StemName(whole.substr(0, at)), whole.substr(at + 1),
                whole.substr(at + 1));
    } else if (event.hook == Hook::groupdel) {
      delete_group(edit, group);
    } else if (event.action == GroupAction::add) {
      add_member(edit, group, member);
    } else {
      delete_member(edit, group, member);
    }
  }

  grouper::Registry& registry_;
  std::string stem_;
};

}  // namespace

std::unique_ptr<Plugin> grouper_plugin(grouper::Registry& registry, const Settings& settings) {
  return std::make_unique<GrouperPlugin>(registry, settings);
}

}  // namespace gaards::sso
