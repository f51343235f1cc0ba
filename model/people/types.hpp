#pragma once

#include "model/common/records.hpp"
#include "model/dorian/types.hpp"

// What the People service and its clients exchange.
namespace gaards::people {

inline constexpr std::size_t most_names = 2000;  ///< In one look-up.

/// An account at an identity provider, and the grid identity that it has by itself.
struct Login {
  std::string provider;
  std::string user_id;
  GridIdentity identity;
  bool is_local = false;
};

/// Only those who administer something are told more than the first two.
struct Person {
  GridIdentity identity;
  std::optional<InactiveState> state;  ///< Nothing while she may act.
  std::string id;
  std::string name;
  std::string address;
  bool is_address_confirmed = false;
  std::vector<Login> logins;  ///< The first gives her her grid identity.
};

/// Those who go by one name.
struct Match {
  std::vector<Person> people;
  std::optional<std::string> warning;
};

/// A person, and what she has and did: each fact's kind is group, right, credential, session or
/// audit.
struct Overview {
  Person person;
  std::vector<Notice> facts;
};

struct Total {
  std::string name;
  std::int64_t count = 0;
};

/// Of the contact, only the address and the two names are needed.
struct Account {
  std::string user_id;
  dorian::Contact contact;
  int line = 0;  ///< In its sheet.
};

struct ImportOptions {
  bool is_dry_run = false;
  bool without_mail = false;
};

struct Imported {
  int added = 0;
  int mailed = 0;
};

struct Invitation {
  std::string id;
  std::string group;
  std::string address;
  GridIdentity invited_by;
  Time expires;
  std::optional<Time> until;  ///< When the membership will end.
  /// Only as it is made, on a server that sends no mail.
  std::optional<Secret> link;
  /// The user id that has registered with it, and waits for approval.
  std::optional<std::string> applicant;
};

struct JoinRequest {
  Person person;
  std::string reason;
  Time asked;
};

/// A time during which someone was a member.
struct Access {
  Person person;
  Time from;
  Time until;
  std::string reason;
};

}  // namespace gaards::people
