#pragma once

#include <string_view>

namespace gaards::wss {

inline constexpr std::string_view security_space =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
inline constexpr std::string_view utility_space =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
inline constexpr std::string_view conversation_space = "http://schemas.xmlsoap.org/ws/2004/04/sc";

inline constexpr std::string_view base64_encoding =
    "http://docs.oasis-open.org/wss/2004/01/"
    "oasis-200401-wss-soap-message-security-1.0#Base64Binary";
inline constexpr std::string_view context_token_type =
    "http://www.globus.org/ws/2004/09/security/sc#GSSAPI_CONTEXT_TOKEN";
inline constexpr std::string_view context_cipher =
    "http://www.globus.org/2002/04/xmlenc#gssapi-enc";

}  // namespace gaards::wss
