#include <map>

#include "gsi/base/files.hpp"
#include "model/grouper/member_sheet.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/grouper/listings.hpp"
#include "services/grouper/registry.hpp"
#include "services/platform/store/watch.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

/// A grid-mapfile that maps the members of some groups to role accounts. It is written from the
/// store as a whole, so it needs no undoing, and follows changes that were made in any other way.
class GridMapPlugin final : public Plugin {
 public:
  GridMapPlugin(const Neighbours& neighbours, const GridMapSettings& settings)
      : core_(neighbours.dorian.core), registry_(*neighbours.grouper), settings_(settings) {}

  /// It agrees to a change if it can write its file.
  void run(Step& step) override {
    if (!step.event.session_id.empty()) return;
    const std::lock_guard lock(mutex_);
    write(content());
  }

  void refresh() override {
    const std::lock_guard lock(mutex_);
    if (!watch_.has_news(core_.store, core_.clock.now()) && written_) return;
    if (auto text = content(); text != written_ || !file_exists(settings_.file))
      write(std::move(text));
  }

 private:
  std::string content() const {
    std::map<std::string, std::string> accounts;  // For someone in several groups, the first's.
    registry_.ask(grouper::Registry::system(), [&](grouper::View& view) {
      for (const auto& [name, account] : settings_.accounts) {
        const auto* group = view.graph.group_named(name);
        if (group == nullptr) continue;
        for (const auto id : grouper::MemberSets(view.graph, view.now).of(*group)) {
          const auto& subject = view.graph.subject(id);
          if (subject.starts_with('/') &&
              core_.standing(view.reader, GridIdentity(subject)).may_act())
            accounts.try_emplace(subject, account);
        }
      }
    });
    std::string text;
    for (const auto& [identity, account] : accounts)
      text += grouper::grid_map_line(GridIdentity(identity), account);
    return text;
  }

  void write(std::string text) {
    written_.reset();
    write_file(settings_.file, text, Visibility::everyone);
    written_ = std::move(text);
  }

  const identity::Core& core_;
  grouper::Registry& registry_;
  const GridMapSettings& settings_;
  std::mutex mutex_;
  std::optional<std::string> written_;
  store::Watch watch_{{"grouper/", "dorian/"}};
};

}  // namespace

std::unique_ptr<Plugin> grid_map_plugin(const Neighbours& neighbours, const Settings& settings) {
  return std::make_unique<GridMapPlugin>(neighbours, settings.grid_map);
}

}  // namespace gaards::sso
