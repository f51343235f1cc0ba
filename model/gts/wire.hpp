#pragma once

#include "model/common/records_wire.hpp"
#include "model/gts/types.hpp"

namespace gaards::wire {

struct OriginMapping {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.origin.is_authority, wire.IsAuthority);
    map(plain.origin.authority_gts, wire.AuthorityGTS);
    map(plain.origin.source_gts, wire.SourceGTS);
  }
};

template <>
struct Mapping<trust__X509Certificate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain, wire.certificateEncodedString);
  }
};

template <>
struct Mapping<trust__X509CRL> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.crlEncodedString); }
};

template <>
struct Mapping<trust__TrustLevels> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.TrustLevel); }
};

template <>
struct Mapping<trust__TrustLevel> {
  static void fields(auto& map, auto& plain, auto& wire) {
    OriginMapping::fields(map, plain, wire);
    map(plain.name, wire.name);
    map(plain.description, wire.description);
    map(plain.last_updated, wire.LastUpdated);
  }
};

template <>
struct Mapping<trust__TrustedAuthority> {
  static void fields(auto& map, auto& plain, auto& wire) {
    OriginMapping::fields(map, plain, wire);
    map(plain.name, wire.Name);
    map(plain.levels, wire.TrustLevels);
    map(plain.status, wire.Status);
    map(plain.expires, wire.Expires);
    map(plain.last_updated, wire.LastUpdated);
    map(plain.certificate, wire.Certificate);
    map(plain.crl, wire.CRL);
  }
};

template <>
struct Mapping<trust__TrustedAuthorityFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    OriginMapping::fields(map, plain, wire);
    map(plain.name, wire.Name);
    map(plain.certificate_dn, wire.CertificateDN);
    map(plain.levels, wire.TrustLevels);
    map(plain.lifetime, wire.Lifetime);
    map(plain.status, wire.Status);
  }
};

template <>
struct Mapping<trust__Permission> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.GridIdentity);
    map(plain.role, wire.Role);
    map(plain.authority, wire.TrustedAuthorityName);
  }
};

template <>
struct Mapping<trust__PermissionFilter> : Mapping<trust__Permission> {};

template <>
struct Mapping<trust__TimeToLive> : DurationMapping {};

template <>
struct Mapping<trust__AuthorityPrioritySpecification> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.url, wire.ServiceURI);
    map(plain.priority, wire.Priority);
  }
};

template <>
struct Mapping<trust__AuthorityPriorityUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain, wire.AuthorityPrioritySpecification);
  }
};

template <>
struct Mapping<trust__AuthorityGTS> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<trust__AuthorityPrioritySpecification>::fields(map, plain, wire);
    map(plain.sync_trust_levels, wire.SyncTrustLevels);
    map(plain.time_to_live, wire.TimeToLive);
    map(plain.perform_authorization, wire.PerformAuthorization);
    map(plain.identity, wire.ServiceIdentity);
  }
};

template <>
struct Mapping<xgts__AuthorityPolicy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.signing_policy, wire.signingPolicy);
    map(plain.namespaces, wire.namespaces);
    map(plain.crl_urls, wire.crlUrl);
  }
};

template <>
struct Mapping<_xgts__CheckAcceptanceResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.is_accepted, wire.isAccepted);
    map(plain.advice, wire.advice);
  }
};

}  // namespace gaards::wire
