#include "services/gts/submission.hpp"

#include "gsi/x509/trust_directory.hpp"
#include "model/common/url.hpp"

namespace gaards::gts {
namespace {

constexpr std::size_t largest_policy = 256 << 10;
constexpr std::size_t most_crl_urls = 8;

/// Other software spells some parts of a name differently, such as the e-mail address.
bool is_name_of(const std::string& given, const x509::Name& subject) {
  if (is_blank(given) || given == subject.comma_form()) return true;
  try {
    return !given.starts_with('/') && x509::Name::parse(given).comma_form() == subject.comma_form();
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

Submission::Submission(const TrustedAuthority& authority, const AuthorityPolicy& policy, Time now) {
  const auto certificate = in_context(
      "its certificate", [&] { return x509::Certificate::parse(authority.certificate); });
  const auto subject = certificate.subject();
  if (subject.size() == 0) throw Error("its certificate has no subject");
  if (!is_name_of(authority.name, subject)) {
    throw Error("its name must be its certificate's subject, {}", quote(subject.comma_form()));
  }
  if (!authority.status) throw Error("its status is missing");
  if (authority.crl && !is_blank(*authority.crl))
    crl = checked_crl(*authority.crl, certificate, now);
  check_policy(policy, certificate);
  record = {.name = subject.comma_form(),
            .levels = authority.levels.value_or(std::vector<std::string>()),
            .status = *authority.status,
            .origin = made_here(),
            .last_updated = now,
            .certificate = certificate.pem(),
            .policy = policy};
  record.policy.name.clear();
}

x509::Crl checked_crl(std::string_view bytes, const x509::Certificate& authority, Time now) {
  auto crl = in_context("the CRL", [&] { return x509::Crl::parse(bytes); });
  if (!crl.is_issued_by(authority))
    throw Error("the CRL does not bear the name and signature of {}", authority.label());
  if (crl.is_delta()) throw Error("the CRL is a delta CRL, and a full one is needed");
  // One from the future would keep every true one out until then.
  if (crl.this_update() > now + std::chrono::minutes(10)) {
    throw Error("the CRL is dated {}, which is in the future", format_time(crl.this_update()));
  }
  return crl;
}

void check_policy(const AuthorityPolicy& policy, const x509::Certificate& authority) {
  if (policy.signing_policy.size() + policy.namespaces.size() > largest_policy ||
      policy.crl_urls.size() > most_crl_urls) {
    throw Error("a CA may have at most {} bytes of policy and {} CRL addresses", largest_policy,
                most_crl_urls);
  }
  for (const auto& url : policy.crl_urls) Url::parse(url);
  const auto defect = x509::make_anchor(authority, policy.signing_policy, policy.namespaces).defect;
  if (!defect.empty()) throw Error("{}", defect);
}

CrlChange store_crl(Transaction& txn, const std::string& name, const x509::Crl& crl) {
  const auto text = crl.pem();
  if (const auto stored = tables::crls.find(txn, fold(name))) {
    if (*stored == text) return CrlChange::same;
    if (crl.is_older_than(x509::Crl::parse(*stored))) return CrlChange::older;
  }
  tables::crls.put(txn, text, fold(name));
  return CrlChange::replaced;
}

}  // namespace gaards::gts
