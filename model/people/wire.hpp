#pragma once

#include "model/common/records_wire.hpp"
#include "model/people/types.hpp"

namespace gaards::wire {

template <>
struct Mapping<xpeople__Login> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.provider, wire.provider);
    map(plain.user_id, wire.userId);
    map(plain.identity, wire.identity);
    map(plain.is_local, wire.isLocal);
  }
};

template <>
struct Mapping<xpeople__Person> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.state, wire.state);
    map(plain.id, wire.id);
    map(plain.name, wire.name);
    map(plain.address, wire.address);
    map(plain.is_address_confirmed, wire.isAddressConfirmed);
    map(plain.logins, wire.login);
  }
};

template <>
struct Mapping<xpeople__Match> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.people, wire.person);
    map(plain.warning, wire.warning);
  }
};

template <>
struct Mapping<xpeople__Total> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.count, wire.count);
  }
};

template <>
struct Mapping<xpeople__Account> {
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
    map(plain.contact.phone, wire.phone);
    map(plain.line, wire.line);
  }
};

template <>
struct Mapping<xpeople__Invitation> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.id);
    map(plain.group, wire.group);
    map(plain.address, wire.address);
    map(plain.invited_by, wire.invitedBy);
    map(plain.expires, wire.expires);
    map(plain.until, wire.until);
    map(plain.link, wire.link);
    map(plain.applicant, wire.applicant);
  }
};

template <>
struct Mapping<xpeople__JoinRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.person, wire.person);
    map(plain.reason, wire.reason);
    map(plain.asked, wire.asked);
  }
};

template <>
struct Mapping<xpeople__Access> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.person, wire.person);
    map(plain.from, wire.from);
    map(plain.until, wire.until);
    map(plain.reason, wire.reason);
  }
};

template <>
struct Mapping<_xpeople__GetPersonResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.person, wire.person);
    map(plain.facts, wire.fact);
  }
};

template <>
struct Mapping<_xpeople__ImportAccountsResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.added, wire.added);
    map(plain.mailed, wire.mailed);
  }
};

}  // namespace gaards::wire
