#include "clients/sync/gather.hpp"

#include <algorithm>

#include "clients/gts/filters.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards::sync {
namespace {

/// Globus refuses a CA that has no signing_policy. So one is written that says what the GTS
/// knows: the limits of its namespaces file, or that there are none.
std::string derived_signing_policy(const x509::Anchor& anchor) {
  const auto name = anchor.certificate.subject();
  const auto patterns = anchor.namespaces.empty() ? std::vector<std::string>{"*"}
                                                  : anchor.namespaces.as_wildcards(name);
  if (patterns.empty()) throw Error("its namespaces file permits it no subject");
  return x509::write_signing_policy(name, patterns);
}

Offered check_offer(const gts::AuthorityWithPolicy& entry, const Source& source, Time now,
                    std::vector<std::string>& warnings) {
  const auto& [authority, policy] = entry;
  const auto certificate = x509::Certificate::parse(authority.certificate);
  const auto anchor = x509::make_anchor(certificate, policy.signing_policy, policy.namespaces);
  if (!anchor.defect.empty()) throw Error("{}", anchor.defect);
  Offered offered{{certificate.subject().comma_form(), source.url,
                   std::chrono::floor<Duration>(now + source.grace)},
                  certificate,
                  std::nullopt,
                  policy.signing_policy,
                  policy.namespaces};
  if (authority.crl && !is_blank(*authority.crl)) {
    offered.crl = x509::Crl::parse(*authority.crl);
    if (!offered.crl->is_issued_by(certificate))
      throw Error("its CRL does not bear its name and signature");
    if (offered.crl->next_update().value_or(Time::max()) <= now)
      warnings.push_back(fmt::format("The CRL of {} is out of date.", quote(authority.name)));
  }
  try {
    if (anchor.signing_policy.empty()) offered.signing_policy = derived_signing_policy(anchor);
  } catch (const Error& error) {
    warnings.push_back(fmt::format("{} gets no signing_policy, so Globus will refuse it: {}",
                                   quote(authority.name), error.what()));
  }
  return offered;
}

void take_offer(Gathered& gathered, const gts::AuthorityWithPolicy& entry, const Source& source,
                Time now) {
  const auto name = quote(entry.authority.name);
  if (entry.authority.status != gts::Status::trusted || entry.authority.has_lapsed(now)) {
    return gathered.warnings.push_back(
        fmt::format("A filter for {} admits {}, which is suspended or lapsed. It is left out.",
                    source.url, name));
  }
  try {
    auto offered = check_offer(entry, source, now, gathered.warnings);
    const auto first =
        std::ranges::find(gathered.authorities, fold(offered.provenance.authority),
                          [](const Offered& other) { return fold(other.provenance.authority); });
    if (first == gathered.authorities.end())
      return gathered.authorities.push_back(std::move(offered));
    gathered.warnings.push_back(fmt::format("Both {} and {} offer {}. The first is taken.",
                                            first->provenance.source, source.url, name));
  } catch (const Error& error) {
    gathered.errors.push_back(
        fmt::format("{} from {} is left out: {}", name, source.url, error.what()));
  }
}

}  // namespace

Gathered gather(const Description& description, const Fetch& fetch, Time now) {
  Gathered gathered;
  for (const auto& source : description.sources) {
    if (source.filters.empty())
      gathered.warnings.push_back(
          fmt::format("There is no filter for {}, so nothing is taken from it.", source.url));
    try {
      for (const auto& entry : fetch(source)) take_offer(gathered, entry, source, now);
      for (auto& [authority, policy] :
           fetch({source.url, source.identity, {gts::AuthorityFilter()}})) {
        const Provenance from{authority.name, source.url,
                              std::chrono::floor<Duration>(now + source.grace)};
        gathered.known.push_back({from, std::move(authority)});
      }
    } catch (const gts::UnknownName& error) {
      throw gts::UnknownName("nothing is changed, as {}", error.what());
    } catch (const Error& error) {
      gathered.unreachable.insert(source.url);
      gathered.errors.emplace_back(error.what());
    }
  }
  return gathered;
}

Fetch fetch_with(ClientSecurity security) {
  security.credential.reset();
  security.tolerate_outdated_crl = true;
  return [security](const Source& source) {
    auto for_source = security;
    for_source.server_identity = source.identity;
    gts::Client client(source.url, std::move(for_source));
    for (const auto& filter : source.filters) gts::require_known_names(client, filter);
    return client.fetch_authorities(source.filters);
  };
}

}  // namespace gaards::sync
