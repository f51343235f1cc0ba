#include "clients/gts/import.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/text.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards::gts {
namespace {

std::optional<std::string> newest_crl(const std::vector<x509::Crl>& crls,
                                      const x509::Certificate& authority) {
  const x509::Crl* newest = nullptr;
  for (const auto& crl : crls) {
    if (crl.is_issued_by(authority) && !crl.is_delta() &&
        (newest == nullptr || newest->is_older_than(crl)))
      newest = &crl;
  }
  return newest == nullptr ? std::nullopt : std::optional(newest->pem());
}

}  // namespace

ImportPlan read_for_import(const std::string& directory, const std::vector<std::string>& levels) {
  auto found = x509::TrustDirectory::read(directory, x509::TrustDirectory::Endings::also_pem);
  if (found.authorities.empty() && found.problems.empty())
    throw Error("there is no CA certificate in {}", directory);
  std::ranges::stable_sort(found.authorities, std::greater(),
                           [](const auto& each) { return each.certificate.not_after(); });
  ImportPlan plan;
  for (const auto& problem : found.problems)
    plan.problems.push_back({"failed", directory, {}, problem});
  std::set<std::string> taken;
  for (const auto& each : found.authorities) {
    const auto name = each.certificate.subject().comma_form();
    if (!each.defect.empty()) {
      plan.problems.push_back({"failed", name, {}, "A file of this CA's is damaged."});
    } else if (!each.certificate.is_ca()) {
      plan.problems.push_back({"skipped", name, {}, "This is not a CA's certificate."});
    } else if (!taken.insert(fold(name)).second) {
      plan.problems.push_back({"skipped", name, each.certificate.not_after(),
                               "Another certificate of this name lasts longer."});
    } else {
      plan.authorities.push_back({{.name = name,
                                   .levels = levels,
                                   .status = Status::trusted,
                                   .certificate = each.certificate.pem(),
                                   .crl = newest_crl(found.crls, each.certificate)},
                                  {name, each.signing_policy, each.namespaces, each.crl_urls}});
    }
  }
  std::ranges::sort(plan.authorities, {}, [](const auto& entry) { return entry.authority.name; });
  return plan;
}

}  // namespace gaards::gts
