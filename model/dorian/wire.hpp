#pragma once

#include "model/authn/wire.hpp"
#include "model/dorian/types.hpp"

namespace gaards::wire {

template <>
struct Mapping<idp__stateCode> {
  static void fields(const Writer& map, const std::string& plain, idp__stateCode& wire);
  static void fields(const Reader& map, std::string& plain, idp__stateCode wire);
};

template <>
struct Mapping<idp__countryCode> {
  static void fields(const Writer& map, const std::string& plain, idp__countryCode& wire);
  static void fields(const Reader& map, std::string& plain, idp__countryCode wire);
};

template <>
struct Mapping<idp__AccountProfile> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.contact.email, wire.email);
    map(plain.contact.first_name, wire.firstName);
    map(plain.contact.last_name, wire.lastName);
    map(plain.contact.organization, wire.organization);
    map(plain.contact.address, wire.address);
    map(plain.contact.address2, wire.address2);
    map(plain.contact.city, wire.city);
    map(plain.contact.state, wire.state);
    map(plain.contact.zipcode, wire.zipcode);
    map(plain.contact.country, wire.country);
    map(plain.contact.phone, wire.phoneNumber);
  }
};

template <>
struct Mapping<idp__Application> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<idp__AccountProfile>::fields(map, plain, wire);
    map(plain.password, wire.password);
  }
};

template <>
struct Mapping<idp__LocalUserFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<idp__AccountProfile>::fields(map, plain, wire);
    map(plain.status, wire.status);
    map(plain.role, wire.role);
  }
};

template <>
struct Mapping<xdorian__Account> : Mapping<idp__LocalUserFilter> {};

template <>
struct Mapping<xdorian__RevokedCredentials> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.certificates, wire.certificates);
    map(plain.hosts, wire.host);
  }
};

template <>
struct Mapping<_xdorian__RevokeCertificateRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.certificate, wire.certificate);
    map(plain.serial, wire.serialNumber);
    map(plain.notes, wire.notes);
  }
};

template <>
struct Mapping<_xdorian__RevokeCertificateResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.serial, wire.serialNumber);
    map(plain.holder, wire.holder);
  }
};

template <>
struct Mapping<idp__PasswordSecurity> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.consecutive_failures, wire.ConsecutiveInvalidLogins);
    map(plain.total_failures, wire.TotalInvalidLogins);
    map(plain.locked_until, wire.LockoutExpiration);
    map(plain.algorithm, wire.DigestAlgorithm);
    map(plain.status, wire.PasswordStatus);
  }
};

template <>
struct Mapping<idp__LocalUser> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<idp__LocalUserFilter>::fields(map, plain, wire);
    map(plain.password, wire.password);
    map(plain.security, wire.PasswordSecurity);
  }
};

template <>
struct Mapping<dcommon__X509Certificate> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.certificateAsString); }
};

template <>
struct Mapping<dcommon__SAMLAssertion> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.xml); }
};

template <>
struct Mapping<ifs__PublicKey> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.keyAsString); }
};

template <>
struct Mapping<ifs__DelegationPathLength> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.length); }
};

template <>
struct Mapping<ifs__CertificateLifetime> : DurationMapping {};

template <>
struct Mapping<ifs__ProxyLifetime> : DurationMapping {};

template <>
struct Mapping<ifs__SAMLAttributeDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.space, wire.NamespaceURI);
    map(plain.name, wire.Name);
  }
};

template <>
struct Mapping<ifs__TrustedIdentityProvider> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.display_name, wire.displayName);
    map(plain.service_url, wire.authenticationServiceURL);
    map(plain.service_identity, wire.authenticationServiceIdentity);
  }
};

template <>
struct Mapping<ifs__TrustedIdP> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<ifs__TrustedIdentityProvider>::fields(map, plain, wire);
    map(plain.id, wire.id);
    map(plain.status, wire.status);
    map(plain.policy_class, wire.UserPolicyClass);
    map(plain.certificate, wire.IdPCertificate);
    map(plain.methods, wire.AuthenticationMethod);
    map(plain.attributes.user_id, wire.UserIdAttributeDescriptor);
    map(plain.attributes.first_name, wire.FirstNameAttributeDescriptor);
    map(plain.attributes.last_name, wire.LastNameAttributeDescriptor);
    map(plain.attributes.email, wire.EmailAttributeDescriptor);
  }
};

template <>
struct Mapping<ifs__GridUserPolicy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.class_name, wire.className);
  }
};

template <>
struct Mapping<ifs__GridUser> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.idp_id, wire.IdPId);
    map(plain.user_id, wire.UID);
    map(plain.identity, wire.gridId);
    map(plain.first_name, wire.firstName);
    map(plain.last_name, wire.lastName);
    map(plain.email, wire.email);
    map(plain.status, wire.userStatus);
  }
};

template <>
struct Mapping<ifs__GridUserFilter> : Mapping<ifs__GridUser> {};

template <>
struct Mapping<ifs__GridUserRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.first_name, wire.firstName);
    map(plain.last_name, wire.lastName);
    map(plain.email, wire.email);
  }
};

template <>
struct Mapping<ifs__GridUserSearchCriteria> : Mapping<ifs__GridUserRecord> {};

template <>
struct Mapping<ifs__UserCertificateUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.serial, wire.SerialNumber);
    map(plain.status, wire.Status);
    map(plain.notes, wire.Notes);
  }
};

template <>
struct Mapping<ifs__UserCertificateRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<ifs__UserCertificateUpdate>::fields(map, plain, wire);
    map(plain.identity, wire.GridIdentity);
    map(plain.certificate, wire.Certificate);
  }
};

template <>
struct Mapping<ifs__DateRange> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.start, wire.StartDate);
    map(plain.end, wire.EndDate);
  }
};

template <>
struct Mapping<ifs__UserCertificateFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<ifs__UserCertificateUpdate>::fields(map, plain, wire);
    map(plain.identity, wire.GridIdentity);
    map(plain.valid_during, wire.DateRange);
  }
};

template <>
struct Mapping<ifs__HostCertificateRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.host, wire.Hostname);
    map(plain.public_key, wire.PublicKey);
  }
};

template <>
struct Mapping<ifs__HostCertificateUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.Id);
    map(plain.owner, wire.Owner);
    map(plain.status, wire.Status);
  }
};

/// What a host record and its filter have in common.
struct HostMapping {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<ifs__HostCertificateUpdate>::fields(map, plain, wire);
    map(plain.serial, wire.SerialNumber);
    map(plain.host, wire.Host);
    map(plain.subject, wire.Subject);
  }
};

template <>
struct Mapping<ifs__HostCertificateRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    HostMapping::fields(map, plain, wire);
    map(plain.certificate, wire.Certificate);
    map(plain.public_key, wire.PublicKey);
  }
};

template <>
struct Mapping<ifs__HostCertificateFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    HostMapping::fields(map, plain, wire);
    map(plain.is_expired, wire.IsExpired);
  }
};

template <>
struct Mapping<ifs__HostSearchCriteria> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.host, wire.hostname);
    map(plain.subject, wire.hostCertificateSubject);
    map(plain.owner, wire.owner);
  }
};

template <>
struct Mapping<ifs__HostRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<ifs__HostSearchCriteria>::fields(map, plain, wire);
    map(plain.owner_first_name, wire.ownerFirstName);
    map(plain.owner_last_name, wire.ownerLastName);
    map(plain.owner_email, wire.ownerEmail);
  }
};

template <>
struct Mapping<ifs__FederationAuditFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.target, wire.TargetId);
    map(plain.reporter, wire.ReportingPartyId);
    map(plain.type, wire.AuditType);
    map(plain.from, wire.StartDate);
    map(plain.until, wire.EndDate);
    map(plain.message, wire.AuditMessage);
  }
};

template <>
struct Mapping<idp__IdentityProviderAuditFilter> : Mapping<ifs__FederationAuditFilter> {};

template <>
struct Mapping<ifs__FederationAuditRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.target, wire.TargetId);
    map(plain.reporter, wire.ReportingPartyId);
    map(plain.type, wire.AuditType);
    map(plain.time, wire.OccurredAt);
    map(plain.message, wire.AuditMessage);
  }
};

template <>
struct Mapping<idp__IdentityProviderAuditRecord> : Mapping<ifs__FederationAuditRecord> {};

}  // namespace gaards::wire
