#pragma once

#include "services/platform/soap/service.hpp"
#include "services/platform/web/page.hpp"

namespace gaards::sso {
class SignOn;
}

namespace gaards::vo {

struct Core;

inline constexpr std::string_view metadata_path = "/.well-known/oauth-authorization-server/vo/";
inline constexpr std::string_view grants_path = "/grants";

container::Service service_of(const Core& core);

/// Each organisation's OAuth endpoints, with the page on which a user consents.
container::Page oauth_page(const Core& core, sso::SignOn& sign_on);
container::HttpResponse ask_consent(const Core& core, sso::SignOn& sign_on, const std::string& vo,
                                    const container::HttpRequest& request, const Caller& peer);

/// RFC 8414.
container::Page metadata_page(const Core& core);

/// Where she sees her grants, and withdraws them.
container::Page grants_page(const Core& core, sso::SignOn& sign_on);

}  // namespace gaards::vo
