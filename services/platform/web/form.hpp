#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "gsi/base/secret.hpp"
#include "services/platform/http/http.hpp"

namespace gaards::container {

inline constexpr std::size_t largest_form = 64 << 10;
inline constexpr std::size_t largest_upload = 8 << 20;
inline constexpr std::size_t most_fields = 64;

/// The fields of a form, in UTF-8. Text that is not UTF-8 is taken for Latin-1, which old clients
/// send. No Error from here quotes any of the form. Boost.URL would refuse the unescaped bytes that
/// those clients also send, and reads no multipart.
class Form {
 public:
  /// From a POST's body, URL-encoded or multipart, or else from the query.
  static Form of(const HttpRequest& request, std::size_t encoded_fields = most_fields);

  static Form parse_encoded(std::string_view text, std::size_t most = most_fields,
                            std::string_view charset = "", std::size_t largest = largest_form);
  static Form parse_multipart(std::string_view body, std::string_view boundary,
                              bool takes_files = false);

  /// As `of`, but a multipart form may be as large as an upload, and a file's bytes come in base64.
  static Form with_files(const HttpRequest& request, std::size_t encoded_fields);

  const std::map<std::string, Secret>& fields() const { return fields_; }
  bool has(const std::string& name) const { return fields_.contains(name); }

  /// Empty if it is not there.
  const Secret& secret(const std::string& name) const;
  const std::string& text(const std::string& name) const { return secret(name).reveal(); }

 private:
  void add(std::string name, std::string value, std::size_t most = most_fields);

  std::map<std::string, Secret> fields_;
};

/// A request's target without its origin and its query.
std::string_view path_of(std::string_view target);

}  // namespace gaards::container
