#include "services/gts/crl_refresh.hpp"

#include "services/gts/authorities.hpp"
#include "services/platform/log.hpp"

namespace gaards::gts {
namespace {

Notice refresh_one(const Core& core, const AuthorityRecord& record, const Download& download) {
  std::vector<std::string> failures;
  for (const auto& url : record.policy.crl_urls) {
    try {
      const bool is_new = deliver_crl(core, record.name, download(url));
      return {is_new ? "updated" : "unchanged", record.name, core.clock.now(), "From " + url};
    } catch (const Error& error) {
      failures.push_back(fmt::format("{}: {}", url, error.what()));
    }
  }
  log::write(log::Level::warning, "the CRL of {} was not refreshed: {}", record.name,
             join(failures, "; "));
  return {"failed", record.name, core.clock.now(), join(failures, "; ")};
}

}  // namespace

std::vector<Notice> refresh_crls(const Core& core, const Download& download) {
  std::vector<Notice> notices;
  for (const auto& record :
       core.store.read([](const Reader& reader) { return tables::authorities.all(reader); })) {
    if (is_local(record.origin) && record.status == Status::trusted &&
        !record.policy.crl_urls.empty()) {
      notices.push_back(refresh_one(core, record, download));
    }
  }
  return notices;
}

}  // namespace gaards::gts
