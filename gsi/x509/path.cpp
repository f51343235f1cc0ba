#include "gsi/x509/path.hpp"

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"

namespace gaards::x509 {
namespace {

/// The part of a trust store that can bear on one chain: what its issuer names lead to.
struct Candidates {
  std::vector<const Anchor*> anchors;
  std::vector<Crl> crls;

  Candidates(const Chain& chain, const TrustStore& trust, const ValidationRules& rules)
      : crls(trust.indirect_crls()) {
    std::vector<Name> pending{chain.front().subject()};
    for (const auto& certificate : chain) pending.push_back(certificate.issuer());
    std::vector<Name> seen;
    while (!pending.empty()) {
      const auto name = pending.back();
      pending.pop_back();
      if (std::ranges::count(seen, name) > 0) continue;
      seen.push_back(name);
      for (const auto& crl : trust.crls_of(name)) crls.push_back(crl);
      for (const auto& anchor : trust.anchors_named(name)) {
        if (anchor->lease_end <= rules.now || (rules.admits && !rules.admits(*anchor))) continue;
        anchors.push_back(anchor.get());
        pending.push_back(anchor->certificate.issuer());
      }
    }
  }

  /// Where a CA is listed twice, the entry that limits it counts.
  const Anchor* entry_of(const Certificate& certificate) const {
    const auto limits = [](const Anchor* anchor) {
      return std::pair(!anchor->defect.empty(),
                       !anchor->signing_policy.empty() || !anchor->namespaces.empty());
    };
    const Anchor* entry = nullptr;
    for (const auto* anchor : anchors) {
      if (anchor->certificate != certificate) continue;
      if (entry == nullptr || limits(anchor) > limits(entry)) entry = anchor;
    }
    return entry;
  }

  /// Whether no other candidate signed this one. Paths end only at such anchors, so that a
  /// subordinate in the store is still checked against its superior's CRL.
  bool is_topmost(const Anchor& anchor) const {
    return anchor.certificate.is_self_signed() || std::ranges::none_of(anchors, [&](auto* other) {
             return X509_check_issued(other->certificate.get(), anchor.certificate.get()) ==
                    X509_V_OK;
           });
  }
};

struct Verification {
  const ValidationRules& rules;
  const Candidates& candidates;
  std::optional<Error> failure;
};

Verification& verification_of(X509_STORE_CTX* context) {
  auto* parent = X509_STORE_CTX_get0_parent_ctx(context);
  return *static_cast<Verification*>(
      X509_STORE_CTX_get_app_data(parent == nullptr ? context : parent));
}

/// The usual case: a current, plain CRL that the next CA of the path may sign, and has signed.
bool is_plainly_good(X509_STORE_CTX* context, const Crl& crl, Time now) {
  const auto* path = X509_STORE_CTX_get0_chain(context);
  auto* issuer = sk_X509_value(
      path, std::min(X509_STORE_CTX_get_error_depth(context) + 1, sk_X509_num(path) - 1));
  return issuer == X509_STORE_CTX_get0_current_issuer(context) && crl.is_plain() &&
         X509_NAME_cmp(X509_get_issuer_name(X509_STORE_CTX_get_current_cert(context)),
                       X509_get_subject_name(issuer)) == 0 &&
         (X509_get_key_usage(issuer) & KU_CRL_SIGN) != 0 && crl.this_update() <= now &&
         now < crl.next_update() && crl.is_issued_by(Certificate::share(issuer));
}

/// OpenSSL hands out its own check only by way of a context.
int check_crl_fully(X509_STORE_CTX* context, X509_CRL* crl) {
  static const auto check = []() -> X509_STORE_CTX_check_crl_fn {
    const Owned<X509_STORE_CTX> plain(X509_STORE_CTX_new());
    const bool is_ready = plain && X509_STORE_CTX_init(plain.get(), nullptr, nullptr, nullptr) == 1;
    return is_ready ? X509_STORE_CTX_get_check_crl(plain.get()) : nullptr;
  }();
  return check == nullptr ? 0 : check(context, crl);
}

/// OpenSSL would hash the whole CRL for every chain. It still looks the certificate up in it.
int check_crl(X509_STORE_CTX* context, X509_CRL* offered) {
  const auto& verification = verification_of(context);
  const auto& crls = verification.candidates.crls;
  const auto crl = std::ranges::find(crls, offered, &Crl::get);
  try {
    if (crl != crls.end() && is_plainly_good(context, *crl, verification.rules.now)) return 1;
  } catch (const Error&) {
    ERR_clear_error();  // A malformed date, which the full check will name.
  }
  return check_crl_fully(context, offered);
}

bool has_key_identifier(const Crl& crl) {
  return X509_CRL_get_ext_by_NID(crl.get(), NID_authority_key_identifier, -1) >= 0;
}

/// Whether an error that OpenSSL raises is none by our rules.
bool is_excused(X509_STORE_CTX* context, const Verification& verification) {
  const int error = X509_STORE_CTX_get_error(context);
  const auto& rules = verification.rules;
  const bool about_crl =
      error == X509_V_ERR_UNABLE_TO_GET_CRL || error == X509_V_ERR_CRL_HAS_EXPIRED ||
      error == X509_V_ERR_UNABLE_TO_GET_CRL_ISSUER || error == X509_V_ERR_DIFFERENT_CRL_SCOPE;
  const int top = sk_X509_num(X509_STORE_CTX_get0_chain(context)) - 1;
  // An anchor is trusted because it is in the store, and needs no CRL that covers it.
  if (about_crl && X509_STORE_CTX_get_error_depth(context) == top) return true;
  // A CA may name a CRL issuer whose CRL also covers that issuer (RFC 5280, 5.2.5). OpenSSL is
  // validating its path at this moment and will not start again, but still applies the CRL.
  if (error == X509_V_ERR_CRL_PATH_VALIDATION_ERROR &&
      X509_STORE_CTX_get0_parent_ctx(context) != nullptr &&
      X509_STORE_CTX_get_error_depth(context) == 0) {
    return X509_CRL_verify(X509_STORE_CTX_get0_current_crl(context),
                           X509_get0_pubkey(X509_STORE_CTX_get0_cert(context))) == 1;
  }
  if (rules.require_crl) return false;
  // Such a CRL comes from a CA whose clock is ahead of ours. It is applied all the same.
  if (error == X509_V_ERR_CRL_NOT_YET_VALID) return true;
  if (error == X509_V_ERR_CRL_HAS_EXPIRED)
    return rules.tolerate_outdated_crl || rules.profile.allows_outdated_crl();
  if (error == X509_V_ERR_CRL_SIGNATURE_FAILURE) {
    // Without a key identifier, the CRL of another CA of the same name is offered for this one.
    auto* offered = X509_STORE_CTX_get0_current_crl(context);
    const auto crl = std::ranges::find(verification.candidates.crls, offered, &Crl::get);
    return crl != verification.candidates.crls.end() && !has_key_identifier(*crl) &&
           std::ranges::any_of(verification.candidates.anchors, [&](auto* anchor) {
             return crl->is_issued_by(anchor->certificate);
           });
  }
  return error == X509_V_ERR_UNABLE_TO_GET_CRL;
}

Error broken_rule(X509_STORE_CTX* context, const Certificate& certificate) {
  const auto because = [&](const Reason& reason, const std::string& rule) {
    return Error(reason, "certificate {}: {}", certificate.label(), rule);
  };
  switch (const int error = X509_STORE_CTX_get_error(context)) {
    case X509_V_ERR_CERT_HAS_EXPIRED:
      return because(reasons::expired, "it expired at " + format_time(certificate.not_after()));
    case X509_V_ERR_CERT_NOT_YET_VALID:
      return because(reasons::not_yet_valid,
                     "it is not valid before " + format_time(certificate.not_before()));
    case X509_V_ERR_CERT_REVOKED:
      return because(reasons::revoked,
                     fmt::format("it has been revoked (serial number {})", certificate.serial()));
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
      return because(reasons::untrusted, fmt::format("its issuer {} is not a trusted CA",
                                                     quote(certificate.issuer().slash_form())));
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
      return because(reasons::untrusted, "it is self-signed, and is not a trusted CA");
    case X509_V_ERR_UNABLE_TO_GET_CRL:
      return because(reasons::missing_crl, "there is no CRL that covers it");
    case X509_V_ERR_CRL_HAS_EXPIRED:
      return because(reasons::outdated_crl,
                     "its CA's CRL is past its next update; fetch a new one");
    default:
      return because(reasons::bad_path, X509_verify_cert_error_string(error));
  }
}

int on_verification_step(int passed, X509_STORE_CTX* context) {
  if (passed == 1) return 1;
  auto& verification = verification_of(context);
  try {
    if (is_excused(context, verification)) return 1;
    if (auto* current = X509_STORE_CTX_get_current_cert(context)) {
      verification.failure = broken_rule(context, Certificate::share(current));
    }
  } catch (const Error& error) {
    verification.failure = error;
  }
  return 0;
}

Chain run_openssl(const Certificate& leaf, const Chain& others, Verification& verification) {
  const auto store = own(X509_STORE_new());
  const auto untrusted = own(sk_X509_new_null());
  const auto crls = own(sk_X509_CRL_new_null());
  const auto offer = [&](const Certificate& certificate) {
    X509_add_cert(untrusted.get(), certificate.get(), X509_ADD_FLAG_UP_REF | X509_ADD_FLAG_NO_DUP);
  };
  for (const auto* anchor : verification.candidates.anchors) {
    if (verification.candidates.is_topmost(*anchor)) {
      X509_STORE_add_cert(store.get(), anchor->certificate.get());
    } else {
      offer(anchor->certificate);
    }
  }
  std::ranges::for_each(others, offer);
  for (const auto& crl : verification.candidates.crls) {
    ensure(sk_X509_CRL_push(crls.get(), crl.get()) > 0, "out of memory");
    X509_CRL_up_ref(crl.get());
  }

  const auto context = own(X509_STORE_CTX_new());
  X509_STORE_set_check_crl(store.get(), check_crl);
  ensure(X509_STORE_CTX_init(context.get(), store.get(), leaf.get(), untrusted.get()) == 1,
         "out of memory");
  X509_STORE_CTX_set0_crls(context.get(), crls.get());
  X509_STORE_CTX_set_app_data(context.get(), &verification);
  X509_STORE_CTX_set_verify_cb(context.get(), on_verification_step);
  X509_STORE_CTX_set_time(context.get(), 0, to_seconds(verification.rules.now));
  X509_STORE_CTX_set_flags(context.get(), X509_V_FLAG_PARTIAL_CHAIN | X509_V_FLAG_CRL_CHECK |
                                              X509_V_FLAG_CRL_CHECK_ALL | X509_V_FLAG_USE_DELTAS |
                                              X509_V_FLAG_EXTENDED_CRL_SUPPORT);
  X509_VERIFY_PARAM_add0_policy(X509_STORE_CTX_get0_param(context.get()),
                                OBJ_nid2obj(NID_any_policy));
  X509_STORE_CTX_set_flags(context.get(), X509_V_FLAG_POLICY_CHECK);

  const bool valid = X509_verify_cert(context.get()) == 1;
  ERR_clear_error();
  if (!valid) throw Error(verification.failure.value_or(broken_rule(context.get(), leaf)));
  Chain path;
  const auto* built = X509_STORE_CTX_get0_chain(context.get());
  for (int i = 0; i < sk_X509_num(built); ++i)
    path.push_back(Certificate::share(sk_X509_value(built, i)));
  return path;
}

/// OpenSSL applies one CRL of its choosing to each certificate, and takes the first of two from
/// the same second. The newest that the issuer really signed must have the last word.
void apply_newest_crl(const Certificate& subject, const Certificate& issuer,
                      const std::vector<Crl>& crls) {
  const auto lists = [&](const Crl& crl) { return crl.lists(subject); };
  if (std::ranges::none_of(crls, lists)) return;
  const Crl* newest = nullptr;
  for (const auto& crl : crls) {
    if (crl.is_issued_by(issuer) && (newest == nullptr || newest->is_older_than(crl)))
      newest = &crl;
  }
  if (newest != nullptr && lists(*newest)) {
    throw Error(reasons::revoked, "certificate {}: it has been revoked (serial number {})",
                subject.label(), subject.serial());
  }
}

}  // namespace

Path build_path(const Certificate& leaf, const Chain& others, const TrustStore& trust,
                const ValidationRules& rules) {
  auto all = others;
  all.insert(all.begin(), leaf);
  const Candidates candidates(all, trust, rules);
  Verification verification{rules, candidates};
  Path path{run_openssl(leaf, others, verification), {}, Time::max()};

  for (const auto* anchor : candidates.anchors)
    path.good_until = std::min(path.good_until, anchor->lease_end);
  for (std::size_t i = 0; i < path.certificates.size(); ++i) {
    const auto& certificate = path.certificates[i];
    path.anchors.push_back(candidates.entry_of(certificate));
    path.good_until = std::min(path.good_until, certificate.not_after());
    if (i == 0) continue;
    apply_newest_crl(path.certificates[i - 1], certificate, candidates.crls);
    for (const auto& crl : trust.crls_of(certificate.subject())) {
      if (crl.signature_digest() < Digest::sha256 || crl.signature_digest() == Digest::unknown) {
        rules.profile.require_strong(crl.signature_digest(), "the CRL of " + certificate.label());
      }
      const auto next = crl.next_update();
      if (next && *next > rules.now) path.good_until = std::min(path.good_until, *next);
    }
  }
  return path;
}

}  // namespace gaards::x509
