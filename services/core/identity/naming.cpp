#include "services/core/identity/naming.hpp"

#include "gsi/base/text.hpp"
#include "gsi/x509/issue.hpp"
#include "model/common/url.hpp"

namespace gaards::identity {
namespace {

constexpr std::string_view hosts_unit = "Services";

void check_length(std::string_view what, std::string_view text, int shortest, int longest) {
  const auto length = static_cast<int>(count_characters(text));
  if (length < shortest || length > longest) {
    throw Error(at_field(what), "the {} must have {} to {} characters", what, shortest, longest);
  }
}

/// Folding turns look-alikes, such as the full-width slash, into what they look like.
bool has_separator(const std::string& text) {
  return fold(text).find_first_of(",/=+\\\"") != std::string::npos;
}

std::string encoded_user_id(const std::string& user_id) {
  return replace_all(percent_encoded(user_id), "%40", "@");
}

void check_name_part(std::string_view what, const std::string& text) {
  const auto folded = fold(text);
  if (has_controls(text) || has_separator(text)) {
    throw Error(at_field(what), "the {} may not hold a control character or any of , / = + \\ \"",
                what);
  }
  if (folded.empty() || trim(text) != text)
    throw Error(at_field(what), "the {} may not be blank, nor start or end with a space", what);
}

}  // namespace

x509::Name user_subject(const x509::Name& prefix, IdentityForm form, const TrustedIdp& idp,
                        const std::string& user_id) {
  const auto unit =
      prefix.with("OU", form == IdentityForm::name ? idp.name : fmt::format("IdP [{}]", idp.id));
  return has_separator(user_id) ? unit.with("OU", encoded_unit).with("CN", encoded_user_id(user_id))
                                : unit.with("CN", user_id);
}

std::array<GridIdentity, 2> identities_in_each_form(const x509::Name& prefix, const TrustedIdp& idp,
                                                    const std::string& user_id) {
  const auto by_name = user_subject(prefix, IdentityForm::name, idp, user_id).identity();
  // A second subject would cost as much as all the rest of a new account. The user id holds no
  // slash.
  const auto& text = by_name.str();
  const auto tail = text.rfind(has_separator(user_id) ? "/OU=" : "/CN=");
  return {by_name,
          GridIdentity(fmt::format("{}/OU=IdP [{}]{}", text.substr(0, text.rfind("/OU=", tail - 1)),
                                   idp.id, text.substr(tail)))};
}

x509::Name host_subject(const x509::Name& prefix, const std::string& host) {
  return prefix.with("OU", hosts_unit).with("CN", host);
}

x509::Name asserter_subject(const x509::Name& prefix) {
  return prefix.with("CN", "Dorian IdP Authentication Asserter");
}

void check_user_id(const std::string& user_id, int shortest, int longest) {
  check_length("user id", user_id, shortest, longest);
  check_name_part("user id", user_id);
  // Globus drops such a last part when it works out an identity.
  if (const auto folded = fold(user_id); folded == "proxy" || folded == "limited proxy") {
    throw Error(at_field("user id"), "the user id {} is reserved", quote(user_id));
  }
}

void check_foreign_user_id(const std::string& user_id) {
  constexpr int longest = 255;
  if (!has_separator(user_id)) return check_user_id(user_id, 1, longest);
  check_length("user id", user_id, 1, longest);
  check_length("user id", encoded_user_id(user_id), 1, 3 * longest);
  if (has_controls(user_id) || trim(user_id) != user_id)
    throw Error(at_field("user id"),
                "the user id may not hold a control character, nor start or end with a space");
}

void check_idp_name(const std::string& name) {
  check_length("name", name, 3, 50);
  check_name_part("name", name);
  if (fold(name) == fold(hosts_unit) || fold(name).starts_with("idp [")) {
    throw Error(at_field("name"), "the name {} is reserved", quote(name));
  }
}

void check_email(const std::string& email) {
  check_text("e-mail address", email);
  const auto parts = split(email, '@');
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty() ||
      email.find_first_of(" <>(),;\\\"") != std::string::npos) {
    throw Error(at_field("e-mail address"), "{} is not an e-mail address like name@example.org",
                quote(email));
  }
}

void check_text(std::string_view field, const std::string& text) {
  if (is_blank(text)) throw Error(at_field(field), "the {} is missing", field);
  check_length(field, text, 1, 255);
  if (has_controls(text))
    throw Error(at_field(field), "the {} may not hold control characters", field);
}

std::string host_key(const std::string& host) {
  return lower_ascii(host.starts_with("host/") ? host.substr(5) : host);
}

std::string bare_host(const std::string& host) {
  auto bare = host_key(host);
  if (!x509::is_host_name(bare)) throw Error("{} is not a DNS name or an IP address", quote(host));
  return bare;
}

}  // namespace gaards::identity
