#pragma once

#include "services/console/page_request.hpp"

namespace gaards::dorian {
struct Contact;
}
namespace gaards::identity {
struct HostRecord;
struct UserCertificateRecord;
}  // namespace gaards::identity

// The pages, by what they are about. Each adds itself only if its service is hosted.
namespace gaards::console {

void add_home_screen(const Services& with, Screens& screens);
void add_profile_screens(const Services& with, Screens& screens);
void add_credential_screens(const Services& with, Screens& screens);
void add_activity_screens(const Services& with, Screens& screens);
void add_stem_screens(const Services& with, Screens& screens);
void add_group_screen(const Services& with, Screens& screens);
void add_login_screens(const Services& with, Screens& screens);
void add_enrolment_screens(const Services& with, Screens& screens);
void add_person_screen(const Services& with, Screens& screens);
void add_account_screens(const Services& with, Screens& screens);
void add_provider_screens(const Services& with, Screens& screens);
void add_identity_federation_screens(const Services& with, Screens& screens);
void add_certificate_screens(const Services& with, Screens& screens);
void add_trust_screens(const Services& with, Screens& screens);
void add_federation_screen(const Services& with, Screens& screens);
void add_rights_screen(const Services& with, Screens& screens);
void add_organisation_screens(const Services& with, Screens& screens);
void add_audit_screen(const Services& with, Screens& screens);

/// What she may see, as the services' own rules say now.
std::vector<Need> standing_of(const Services& with, const Caller& caller);

// What several of them share.

std::vector<Field> contact_fields(const dorian::Contact& contact);
dorian::Contact contact_given(PageRequest& request);

/// The form for a new account of her own, and its action. The address may hold an invitation's
/// token.
Html application_form(PageRequest& request, const std::string& email, const Html& other_choice);
std::string apply_for_account(PageRequest& request);

/// A choice among the user policies.
Field policy_field(PageRequest& request, const std::string& chosen);

/// Her logins, with a button to unlink each but the first.
Html logins_table(const PageRequest& request, const people::Person& person);
Action unlink_action();
Html own_logins_section(PageRequest& request);
Action begin_linking_action();

/// Making accounts, on the page that lists them.
Html new_account_forms(PageRequest& request);
std::vector<Action> new_account_actions();

/// A VO's policy, on its own page.
Html policy_section(PageRequest& request, const std::string& vo);
std::vector<Action> policy_actions();

/// Valid, Expired, Revoked or Suspended.
std::string_view state_of(const store::Reader& reader,
                          const identity::UserCertificateRecord& record, Time now);

/// Offers the certificate of an approved host as a file.
std::string send_host_certificate(PageRequest& request,
                                  const std::vector<identity::HostRecord>& hosts);

}  // namespace gaards::console
