#include "gsi/x509/trust_directory.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/bundle.hpp"

namespace gaards::x509 {
namespace {

using FileKind = TrustFileName::Kind;

bool is_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool has_pem_ending(const TrustFileName& name) {
  constexpr auto endings = names("pem", "crt", "cer", "der", "crl");
  return std::ranges::count(endings, lower_ascii(name.ending)) > 0;
}

void add_authority(TrustDirectory& directory, const Certificate& certificate,
                   const std::string& stem) {
  auto& known = directory.authorities;
  auto found = std::ranges::find(known, certificate, &DirectoryAuthority::certificate);
  if (found == known.end()) {
    // Policies and CRLs may be filed under either hash, whatever the certificate's file is called.
    const auto subject = certificate.subject();
    found = known.insert(known.end(), {certificate, {subject.hash(), subject.old_hash()}});
  }
  if (std::ranges::count(found->stems, stem) == 0) found->stems.push_back(stem);
}

void read_objects(TrustDirectory& directory, const std::string& path, const TrustFileName& name) {
  const auto bundle = Bundle::read(path);
  if (name.kind == FileKind::crl ? bundle.crls.empty()
                                 : bundle.certificates.empty() && bundle.crls.empty()) {
    throw Error("{}: no {} was found", path, name.kind == FileKind::crl ? "CRL" : "certificate");
  }
  if (name.kind != FileKind::crl) {
    for (const auto& found : bundle.certificates) add_authority(directory, found, name.stem);
  }
  for (const auto& crl : bundle.crls) {
    const auto same = [&](const Crl& known) {
      return known.this_update() == crl.this_update() && known == crl;
    };
    if (std::ranges::none_of(directory.crls, same)) directory.crls.push_back(crl);
  }
}

void read_companion(DirectoryAuthority& authority, const std::string& path, FileKind kind) {
  const auto text = decode_text(read_file(path));
  in_context(path, [&] {
    if (kind == FileKind::signing_policy) {
      if (NamePolicy::parse_signing_policy(text).empty()) throw Error("the file is empty");
      authority.signing_policy = text;
    } else if (kind == FileKind::namespaces) {
      NamePolicy::parse_namespaces(text, authority.certificate.subject());
      authority.namespaces = text;
    } else {
      authority.crl_urls.clear();
      for (const auto line : lines_of(text)) {
        if (trim(line).starts_with("http")) authority.crl_urls.emplace_back(trim(line));
      }
    }
  });
}

}  // namespace

TrustFileName::TrustFileName(const std::string& name) : stem(name.substr(0, name.rfind('.'))) {
  if (stem.empty() || stem == name) return;
  ending = name.substr(stem.size() + 1);
  if (is_number(ending)) kind = Kind::certificate;
  if (ending.starts_with('r') && is_number(ending.substr(1))) kind = Kind::crl;
  if (ending == "signing_policy") kind = Kind::signing_policy;
  if (ending == "namespaces") kind = Kind::namespaces;
  if (ending == "crl_url") kind = Kind::crl_url;
}

TrustDirectory TrustDirectory::read(const std::string& path, Endings endings) {
  TrustDirectory directory;
  const auto files = list_files(path);
  const auto for_owners = [&](const TrustFileName& name, const auto& action) {
    for (auto& authority : directory.authorities) {
      if (std::ranges::count(authority.stems, name.stem) > 0) action(authority);
    }
  };
  // Certificates first, so that the other files find their owners.
  for (const bool certificates : {true, false}) {
    for (const auto& file : files) {
      const TrustFileName name(file);
      const auto whole = resolve_path(path, file);
      const bool holds_certificates = name.kind == FileKind::certificate ||
                                      (endings == Endings::also_pem && has_pem_ending(name));
      if (certificates != holds_certificates) continue;
      try {
        if (certificates || name.kind == FileKind::crl) {
          read_objects(directory, whole, name);
        } else if (name.kind != FileKind::other) {
          for_owners(name, [&](auto& owner) { read_companion(owner, whole, name.kind); });
        }
      } catch (const Error& error) {
        if (!file_exists(whole)) continue;  // Removed since the listing.
        directory.problems.emplace_back(error.what());
        if (!certificates) for_owners(name, [&](auto& owner) { owner.defect = error.what(); });
      }
    }
  }
  return directory;
}

TrustStore TrustDirectory::store() const {
  TrustStore trust;
  for (const auto& authority : authorities) {
    auto anchor =
        make_anchor(authority.certificate, authority.signing_policy, authority.namespaces);
    if (!authority.defect.empty()) anchor.defect = authority.defect;
    trust.add(std::make_shared<const Anchor>(std::move(anchor)));
  }
  for (const auto& crl : crls) trust.add(crl);
  return trust;
}

Anchor make_anchor(const Certificate& certificate, std::string_view signing_policy,
                   std::string_view namespaces) {
  Anchor anchor{.certificate = certificate};
  try {
    anchor.signing_policy = in_context(
        "signing_policy", [&] { return NamePolicy::parse_signing_policy(signing_policy); });
    anchor.namespaces = in_context("namespaces", [&] {
      return NamePolicy::parse_namespaces(namespaces, certificate.subject());
    });
  } catch (const Error& error) {
    anchor.defect = error.what();
  }
  return anchor;
}

}  // namespace gaards::x509
