#pragma once

#include <memory>
#include <optional>
#include <string>

#include "clients/http.hpp"
#include "gsi/wire/envelope.hpp"

namespace gaards {

namespace gss {
class Protector;
}

/// Carries envelopes to one address and back, under the mechanism that its connection's security
/// names. Under message security a reply counts only if the server protected it as well as the
/// request, and for that request.
class Messenger {
 public:
  Messenger(std::shared_ptr<HttpsConnection> connection, std::string url,
            std::string reference_properties = "");
  ~Messenger();

  /// Takes an envelope without headers. A fault is returned like any other reply.
  wire::Envelope exchange(std::string envelope, std::string_view action);

 private:
  wire::Envelope post(const std::string& url, const Secret& request, std::string_view action) const;
  wire::Envelope by_message(std::string envelope, std::string_view action, Protection protection);
  wire::Envelope by_conversation(std::string envelope, std::string_view action,
                                 Protection protection);
  void establish_context();
  std::string address(std::string& envelope, std::string_view action) const;

  std::shared_ptr<HttpsConnection> connection_;
  const ClientSecurity& security_;
  std::string url_;
  std::string reference_properties_;
  std::optional<x509::Certificate> server_;  ///< From its last signed reply.
  std::unique_ptr<gss::Protector> context_;
  std::string context_id_;
};

}  // namespace gaards
