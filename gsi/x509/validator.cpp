#include "gsi/x509/validator.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/x509/path.hpp"

namespace gaards::x509 {
namespace {

void check_algorithms(const Chain& certificates, const Profile& profile) {
  for (const auto& certificate : certificates) {
    try {
      profile.require_strong(certificate.public_key(), "it");
      // Nothing rests on a root's signature of itself.
      if (!certificate.is_self_signed())
        profile.require_strong(certificate.signature_digest(), "it");
    } catch (const Error& error) {
      throw Error(reasons::weak_algorithm, "certificate {}: {}", certificate.label(), error.what());
    }
  }
}

/// `above` runs from the subject's issuer to the root, with null for a CA that is no anchor.
void check_name_policies(const Certificate& subject, std::span<const Anchor* const> above) {
  const auto refuse_unless = [&](const NamePolicy& policy, std::string_view file) {
    if (policy.permits(subject.issuer(), subject.subject())) return;
    throw Error(reasons::name_policy,
                "certificate {}: the {} of its CA '{}' does not allow this subject",
                subject.label(), file, subject.issuer().slash_form());
  };
  const auto* issuer = above.front();
  if (issuer != nullptr && !issuer->signing_policy.empty()) {
    refuse_unless(issuer->signing_policy, "signing_policy");
  }
  // A superior's namespaces file speaks for a subordinate that has none of its own.
  for (const auto* anchor : above) {
    if (anchor == nullptr || anchor->namespaces.empty()) continue;
    if (anchor == issuer || anchor->namespaces.has_rules_for(subject.issuer())) {
      return refuse_unless(anchor->namespaces, "namespaces file");
    }
  }
}

/// An anchor's limits also bind what the unlisted CAs below it sign, or any CA with a policy could
/// escape it by making a subordinate.
void check_inherited_limits(const Certificate& subject, std::span<const Anchor* const> above) {
  const auto nearest = std::ranges::find_if(above, [](auto* anchor) { return anchor != nullptr; });
  if (nearest == above.begin() || nearest == above.end()) return;
  const auto& anchor = **nearest;
  if (anchor.namespaces.has_rules_for(subject.issuer())) return;
  for (const auto* policy : {&anchor.signing_policy, &anchor.namespaces}) {
    const auto signer =
        policy->has_rules_for(subject.issuer()) ? subject.issuer() : anchor.certificate.subject();
    if (!policy->empty() && !policy->permits(signer, subject.subject())) {
      throw Error(reasons::name_policy,
                  "certificate {}: the policy of the CA {} above it does not allow this subject",
                  subject.label(), anchor.certificate.label());
    }
  }
}

void check_anchors(const Path& path) {
  const std::span anchors(path.anchors);
  for (std::size_t i = 0; i < anchors.size(); ++i) {
    if (anchors[i] != nullptr && !anchors[i]->defect.empty()) {
      throw Error(reasons::unusable_ca, "CA {} cannot be used: {}", path.certificates[i].label(),
                  anchors[i]->defect);
    }
    // A CA that changes its key signs its own name, which no policy lists.
    const auto& certificate = path.certificates[i];
    const bool self_issued = certificate.is_ca() && certificate.subject() == certificate.issuer();
    if (i + 1 == anchors.size() || self_issued) continue;
    check_name_policies(certificate, anchors.subspan(i + 1));
    check_inherited_limits(certificate, anchors.subspan(i + 1));
  }
}

Verdict judge(const Chain& chain, const TrustStore& trust, const ValidationRules& rules) {
  if (chain.empty()) throw Error("there is no certificate");
  if (chain.size() > longest_chain) {
    throw Error("the chain has {} certificates, and the limit is {}", chain.size(), longest_chain);
  }
  const auto holder =
      std::ranges::find_if(chain, [](const auto& c) { return !read_proxy_info(c); });
  if (holder == chain.end()) {
    throw Error(reasons::bad_proxy,
                "proxy {}: the certificate that issued it is missing from the chain",
                chain.back().label());
  }
  const Chain proxies(chain.begin(), holder);
  check_algorithms(proxies, rules.profile);
  with_reason(reasons::bad_proxy, [&] { check_proxies(proxies, *holder, rules.now); });

  auto path = build_path(*holder, {holder + 1, chain.end()}, trust, rules);
  check_algorithms(path.certificates, rules.profile);
  check_anchors(path);
  for (const auto* part : {&proxies, &std::as_const(path.certificates)}) {
    for (const auto& certificate : *part) {
      with_reason(reasons::wrong_usage, [&] {
        require_usage(certificate, rules.usage);
        require_known_qualifiers(certificate);
      });
    }
  }

  Verdict verdict{.valid = true,
                  .identity = holder->subject().identity(),
                  .path = std::move(path.certificates),
                  .proxy = read_proxy_info(chain.front()),
                  .good_until = path.good_until};
  for (const auto& proxy : proxies)
    verdict.good_until = std::min(verdict.good_until, proxy.not_after());
  return verdict;
}

}  // namespace

Verdict validate(const Chain& chain, const TrustStore& trust, const ValidationRules& rules) {
  try {
    return with_reason(reasons::malformed, [&] { return judge(chain, trust, rules); });
  } catch (const Error& error) {
    return {.valid = false, .reason = error.what(), .code = std::string(error.reason().code)};
  }
}

}  // namespace gaards::x509
