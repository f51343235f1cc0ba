#pragma once

#include <soapStub.h>

#include "gsi/xml/document.hpp"
#include "model/cds/types.hpp"
#include "model/common/records_wire.hpp"

namespace gaards::cds {

/// What names a delegation, in its reference and as a header. Java clients take the first child
/// node for the id, so there is no white space in it.
inline std::string key_xml(std::int64_t id) {
  return fmt::format(
      R"(<dc:DelegatedCredentialKey xmlns:dc="{}"><deleg:delegationId xmlns:deleg="{}">)"
      "{}</deleg:delegationId></dc:DelegatedCredentialKey>",
      key_space, types_space, id);
}

/// The id of the one key among an element's children.
inline std::optional<std::int64_t> key_in(const xml::Element& parent) {
  const auto keys = parent.children(key_space, "DelegatedCredentialKey");
  if (keys.size() != 1) return std::nullopt;
  return parse_integer(trim(keys.front().child(types_space, "delegationId").text()));
}

}  // namespace gaards::cds

namespace gaards::wire {

template <>
struct Mapping<deleg__ProxyLifetime> : DurationMapping {};

template <>
struct Mapping<deleg__DelegationIdentifier> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.delegationId); }
};

template <>
struct Mapping<deleg__PublicKey> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.keyAsString); }
};

template <>
struct Mapping<deleg__X509Certificate> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.certificateAsString); }
};

template <>
struct Mapping<deleg__CertificateChain> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.X509Certificate); }
};

template <>
struct Mapping<deleg__IdentityDelegationPolicy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.parties, wire.AllowedParties);
  }
};

template <>
struct Mapping<deleg__AllowedParties> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.gridIdentity); }
};

template <>
struct Mapping<deleg__GroupDelegationPolicy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.grouper_url, wire.GridGrouperServiceURL);
    map(plain.group, wire.groupName);
  }
};

// A policy's kind is its generated class.
inline void map_policy(const Writer& write, const cds::Policy& plain,
                       deleg__DelegationPolicy*& wire) {
  const auto as = [&](auto* derived) {
    write(plain, derived);
    wire = derived;
  };
  plain.kind == cds::PolicyKind::group ? as(static_cast<deleg__GroupDelegationPolicy*>(nullptr))
                                       : as(static_cast<deleg__IdentityDelegationPolicy*>(nullptr));
}

inline void map_policy(const Reader& read, cds::Policy& plain,
                       const deleg__DelegationPolicy* wire) {
  if (const auto* group = dynamic_cast<const deleg__GroupDelegationPolicy*>(wire)) {
    plain.kind = cds::PolicyKind::group;
    read(plain, group);
  } else if (const auto* parties = dynamic_cast<const deleg__IdentityDelegationPolicy*>(wire)) {
    plain.kind = cds::PolicyKind::identities;
    read(plain, parties);
  }
}

template <>
struct Mapping<deleg__DelegationRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map_policy(map, plain.policy, wire.DelegationPolicy);
    map(plain.path_length, wire.IssuedCredentialPathLength);
    map(plain.lifetime, wire.IssuedCredentialLifetime);
  }
};

template <>
struct Mapping<deleg__DelegationRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.DelegationIdentifier);
    map(plain.owner, wire.GridIdentity);
    map(plain.status, wire.DelegationStatus);
    map(plain.initiated, wire.DateInitiated);
    map(plain.approved, wire.DateApproved);
    map(plain.expires, wire.Expiration);
    map(plain.chain, wire.CertificateChain);
    Mapping<deleg__DelegationRequest>::fields(map, plain.terms, wire);
  }
};

/// The first of these is a delegation's id.
template <>
struct Mapping<deleg__DelegationSigningRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.first, wire.DelegationIdentifier);
    map(plain.second, wire.PublicKey);
  }
};

template <>
struct Mapping<deleg__DelegationSigningResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.first, wire.DelegationIdentifier);
    map(plain.second, wire.CertificateChain);
  }
};

template <>
struct Mapping<deleg__DelegationRecordFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.DelegationIdentifier);
    map(plain.owner, wire.GridIdentity);
    map(plain.status, wire.DelegationStatus);
    map(plain.expiry, wire.ExpirationStatus);
  }
};

template <>
struct Mapping<deleg__ClientDelegationFilter> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain.owner, wire.GridIdentity); }
};

/// The stubs keep its key as text without the namespaces around it, so a client reads references
/// from the reply's XML instead.
template <>
struct Mapping<_dcf__DelegatedCredentialReference> {
  static void fields(const Writer& write, const cds::Reference& plain,
                     _dcf__DelegatedCredentialReference& wire) {
    auto& context = write.context();
    auto& reference = *(wire.EndpointReference = context.make<wsa__EndpointReferenceType>());
    (reference.Address = context.make<wsa__AttributedURI>())->__item = plain.url;
    (reference.ReferenceProperties = context.make<wsa__ReferencePropertiesType>())
        ->__any.push_back(context.literal(cds::key_xml(plain.id)));
  }

  static void fields(const Reader&, cds::Reference&, const _dcf__DelegatedCredentialReference&) {}
};

template <>
struct Mapping<deleg__DelegationDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.reference, wire.DelegatedCredentialReference);
    map(plain.owner, wire.GridIdentity);
    map(plain.path_length, wire.IssuedCredentialPathLength);
    map(plain.expires, wire.Expiration);
    map(plain.lifetime, wire.IssuedCredentialLifetime);
  }
};

template <>
struct Mapping<deleg__DelegatedCredentialAuditRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.DelegationIdentifier);
    map(plain.source, wire.SourceGridIdentity);
    map(plain.type, wire.Event);
    map(plain.time, wire.OccurredAt);
    map(plain.message, wire.Message);
  }
};

template <>
struct Mapping<deleg__DelegatedCredentialAuditFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.DelegationIdentifier);
    map(plain.source, wire.SourceGridIdentity);
    map(plain.type, wire.Event);
    map(plain.from, wire.StartDate);
    map(plain.until, wire.EndDate);
  }
};

}  // namespace gaards::wire
