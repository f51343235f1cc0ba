#pragma once

#include <string_view>

namespace gaards {

/// What both sides know of a port type besides its WSDL.
struct PortType {
  std::string_view address;   ///< Below /wsrf/services/.
  std::string_view folder;    ///< Below wsdl/.
  std::string_view prefixes;  ///< Of the namespaces in its messages, with spaces between.
};

inline constexpr PortType container_port{"gaards/Container", "container", "xcontainer"};
inline constexpr PortType audit_port{"gaards/Audit", "audit", "xaudit xcommon"};
inline constexpr PortType sso_port{"gaards/SingleSignOn", "sso", "xsso"};
inline constexpr PortType access_port{"gaards/AccessDecision", "access", "xaccess"};
inline constexpr PortType vo_port{"gaards/VirtualOrganisation", "vo", "xvo"};
inline constexpr PortType people_port{"gaards/People", "people", "xpeople xcommon"};
inline constexpr PortType federation_port{"gaards/Federation", "federation", "xfed ifs"};
inline constexpr PortType cds_port{"cagrid/CredentialDelegationService", "cds",
                                   "cds deleg dcf wsa"};
inline constexpr PortType delegated_credential_port{"cagrid/DelegatedCredential",
                                                    "delegated-credential", "dc deleg wsrl"};
inline constexpr PortType dorian_port{"cagrid/Dorian", "dorian",
                                      "dorian dcommon idp ifs authn cred oldauthn oldcred"};
inline constexpr PortType dorian_extension_port{"gaards/DorianExtension", "dorian-extension",
                                                "xdorian xauthn xcommon cred"};
inline constexpr PortType authn_port{"cagrid/AuthenticationService", "authn",
                                     "authn cred lockout oldauthn oldcred"};
inline constexpr PortType authn_extension_port{"gaards/AuthenticationExtension", "authn-extension",
                                               "xauthn xcommon cred"};
inline constexpr PortType gts_port{"cagrid/GTS", "gts", "gts trust"};
inline constexpr PortType gts_extension_port{"gaards/GTSExtension", "gts-extension",
                                             "xgts xcommon trust"};
inline constexpr PortType grouper_port{"cagrid/GridGrouper", "grouper", "grouper groups"};
inline constexpr PortType grouper_extension_port{"gaards/GridGrouperExtension", "grouper-extension",
                                                 "xgrouper xcommon groups"};

}  // namespace gaards
