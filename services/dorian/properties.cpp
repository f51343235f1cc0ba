#include "model/dorian/wire.hpp"
#include "services/core/identity/password_rules.hpp"
#include "services/core/identity/registry.hpp"
#include "services/dorian/service.hpp"
#include "services/platform/soap/metadata.hpp"

namespace gaards::dorian {

using namespace identity;
namespace {

void set_duration(auto& target, Duration duration) {
  const auto parts = HoursMinutesSeconds::of(duration);
  target.Hours = parts.hours;
  target.Minutes = parts.minutes;
  target.Seconds = parts.seconds;
}

dpolicy__IdentityProviderPolicy* provider_policy(wire::Context& context, const Settings& settings) {
  auto* policy = context.make<dpolicy__IdentityProviderPolicy>();
  policy->AccountInformationModificationPolicy =
      settings.profile_changes == Entrusted::owner ? "User" : "Admin";
  auto* ids = policy->UserIdPolicy = context.make<dpolicy__UserIdPolicy>();
  ids->MinLength = settings.shortest_user_id;
  ids->MaxLength = settings.longest_user_id;

  const auto& rules = settings.passwords;
  auto* passwords = policy->PasswordPolicy = context.make<dpolicy__PasswordPolicy>();
  passwords->Description = describe(rules);
  passwords->SymbolsSupported = password_symbols;
  passwords->MinLength = rules.shortest;
  passwords->MaxLength = rules.longest;
  passwords->DictionaryWordsAllowed = rules.dictionary.empty();
  passwords->UpperCaseLetterRequired = passwords->LowerCaseLetterRequired = rules.mixed_characters;
  passwords->SymbolRequired = passwords->NumericRequired = rules.mixed_characters;
  auto* lockout = passwords->PasswordLockoutPolicy = context.make<dpolicy__PasswordLockoutPolicy>();
  lockout->ConsecutiveInvalidLogins = settings.lockout.failures;
  set_duration(*lockout, settings.lockout.duration);
  return policy;
}

dpolicy__FederationPolicy* federation_policy(wire::Context& context, const Settings& settings) {
  auto* policy = context.make<dpolicy__FederationPolicy>();
  policy->UserPolicy = context.make<dpolicy__UserPolicy>();
  policy->UserPolicy->UserCertificateLifetime = context.make<dpolicy__UserCertificateLifetime>();
  set_duration(*policy->UserPolicy->UserCertificateLifetime, settings.user_lifetime);

  auto* hosts = policy->HostPolicy = context.make<dpolicy__HostPolicy>();
  hosts->AdministrativeApprovalRequired = settings.host_approval == Approval::manual;
  hosts->HostCertificateRenewalPolicy =
      settings.host_renewal == Entrusted::owner ? "Owner" : "Admin";
  auto* lifetime = hosts->HostCertificateLifetime =
      context.make<dpolicy__HostCertificateLifetime>();
  lifetime->Days = static_cast<int>(settings.host_lifetime / std::chrono::days(1));
  set_duration(*lifetime, settings.host_lifetime % std::chrono::days(1));

  auto* search = policy->SearchPolicy = context.make<dpolicy__SearchPolicy>();
  search->UserSearchPolicy = name_of(settings.user_search);
  search->HostSearchPolicy = name_of(settings.host_search);
  return policy;
}

std::string policy_xml(const Settings& settings) {
  static const wire::Namespaces known({"dpolicy"});
  wire::Context context(known);
  dpolicy__DorianPolicy policy;
  policy.IdentityProviderPolicy = provider_policy(context, settings);
  policy.FederationPolicy = federation_policy(context, settings);
  return context.serialise(policy, "dpolicy:DorianPolicy");
}

std::string providers_xml(const Idps& idps) {
  static const wire::Namespaces known({"ifs"});
  wire::Context context(known);
  ifs__TrustedIdentityProviders providers;
  const wire::Writer write(context);
  write(idps.published(), providers.TrustedIdentityProvider);
  return context.serialise(providers, "ifs:TrustedIdentityProviders");
}

}  // namespace

std::vector<container::Property> resource_properties(const identity::Registry& dorian) {
  return {container::authentication_profiles({"BasicAuthentication"}),
          {{"http://cagrid.nci.nih.gov/1/dorian-ifs", "TrustedIdentityProviders"},
           [&dorian] { return providers_xml(dorian.idps); }},
          {{"http://cagrid.nci.nih.gov/1/dorian-policy", "DorianPolicy"},
           [&dorian] { return policy_xml(dorian.core.settings); }}};
}

}  // namespace gaards::dorian
