#pragma once

#include "model/dorian/wire.hpp"
#include "model/federation/types.hpp"

namespace gaards::wire {
template <>
struct Mapping<xfed__Connection> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.entity_id, wire.entityId);
    map(plain.certificates, wire.certificate);
    map(plain.metadata, wire.metadata);
    map(plain.metadata_url, wire.metadataUrl);
    map(plain.federation, wire.federation);
    map(plain.issuer, wire.issuer);
    map(plain.client_id, wire.clientId);
    map(plain.client_secret, wire.clientSecret);
    map(plain.scope, wire.scope);
    map(plain.mfa, wire.mfa);
  }
};

template <>
struct Mapping<xfed__ProviderStatus> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.protocol, wire.protocol);
    map(plain.entity_id, wire.entityId);
    map(plain.federation, wire.federation);
    map(plain.metadata_url, wire.metadataUrl);
    map(plain.certificates, wire.certificate);
    map(plain.scopes, wire.scope);
    map(plain.sign_on_url, wire.signOnUrl);
    map(plain.valid_until, wire.validUntil);
    map(plain.client_id, wire.clientId);
    map(plain.redirect_url, wire.redirectUrl);
    map(plain.mfa, wire.mfa);
    map(plain.problem, wire.problem);
  }
};

template <>
struct Mapping<xfed__Federation> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.url, wire.url);
    map(plain.is_mdq, wire.isMdq);
    map(plain.certificates, wire.certificate);
    map(plain.categories, wire.category);
    map(plain.policy_class, wire.policyClass);
  }
};

template <>
struct Mapping<xfed__FederationStatus> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.federation, wire.federation);
    map(plain.providers, wire.providers);
    map(plain.loaded, wire.loaded);
    map(plain.valid_until, wire.validUntil);
    map(plain.problem, wire.problem);
  }
};

template <>
struct Mapping<xfed__Entity> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.id);
    map(plain.display_name, wire.displayName);
    map(plain.certificates, wire.certificate);
    map(plain.sign_on_url, wire.signOnUrl);
    map(plain.wants_signed_requests, wire.wantsSignedRequests);
    map(plain.scopes, wire.scope);
    map(plain.scope_patterns, wire.scopePattern);
    map(plain.categories, wire.category);
    map(plain.valid_until, wire.validUntil);
  }
};

template <>
struct Mapping<xfed__GroupRule> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.group, wire.group);
    map(plain.provider, wire.provider);
    map(plain.attribute, wire.attribute);
    map(plain.value, wire.value);
    map(plain.lifetime_seconds, wire.lifetimeSeconds);
    map(plain.members, wire.member);
  }
};

}  // namespace gaards::wire
