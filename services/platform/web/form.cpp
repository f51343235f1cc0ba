#include "services/platform/web/form.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::container {
namespace {

constexpr auto absent = std::string_view::npos;

std::string field_decoded(std::string_view text) {
  return percent_decoded(replace_all(std::string(text), "+", " "));
}

/// Some libraries say ISO-8859-1 whatever they send, so text that is UTF-8 is taken for that.
std::string in_utf8(std::string value, std::string_view charset) {
  if (is_utf8(value) || charset.empty() || lower_ascii(charset).starts_with("utf")) return value;
  return transcode(Secret(std::move(value)).reveal(), std::string(charset));
}

void check_form_size(std::string_view text, std::size_t largest = largest_form) {
  if (text.size() > largest) throw Error("the form is larger than the limit of {} bytes", largest);
}

bool is_multipart(const HttpRequest& request) {
  return lower_ascii(request.content_type).starts_with("multipart/form-data");
}

}  // namespace

Form Form::of(const HttpRequest& request, std::size_t encoded_fields) {
  const std::string_view target = request.target;
  if (request.method != "POST")
    return parse_encoded(target.find('?') == absent ? "" : target.substr(target.find('?') + 1));
  const auto& type = request.content_type;
  if (is_multipart(request))
    return parse_multipart(request.body, parameter_of(type, "boundary").value_or(""));
  return parse_encoded(request.body, encoded_fields, parameter_of(type, "charset").value_or(""));
}

Form Form::with_files(const HttpRequest& request, std::size_t encoded_fields) {
  return is_multipart(request)
             ? parse_multipart(request.body,
                               parameter_of(request.content_type, "boundary").value_or(""), true)
             : of(request, encoded_fields);
}

Form Form::parse_encoded(std::string_view text, std::size_t most, std::string_view charset,
                         std::size_t largest) {
  check_form_size(text, largest);
  // Some clients end the body with a line break.
  while (text.ends_with('\n') || text.ends_with('\r')) text.remove_suffix(1);
  Form form;
  for (const auto pair : split(text, '&')) {
    if (pair.empty()) continue;
    const auto at = pair.find('=');
    form.add(field_decoded(pair.substr(0, at)),
             at == absent ? "" : in_utf8(field_decoded(pair.substr(at + 1)), charset), most);
  }
  return form;
}

Form Form::parse_multipart(std::string_view body, std::string_view boundary, bool takes_files) {
  check_form_size(body, takes_files ? largest_upload : largest_form);
  constexpr std::size_t longest_boundary = 70;  // RFC 2046.
  const auto malformed = [] { return Error("the multipart form is malformed"); };
  const auto delimiter = fmt::format("\r\n--{}", boundary);
  const auto first = body.find(std::string_view(delimiter).substr(2));
  if (boundary.empty() || boundary.size() > longest_boundary || first == absent) throw malformed();
  body.remove_prefix(first + delimiter.size() - 2);
  Form form;
  while (!body.starts_with("--")) {
    const auto end = body.find(delimiter);
    const auto part = body.substr(0, end);
    const auto head_end = part.find("\r\n\r\n");
    if (end == absent || head_end == absent) throw malformed();
    std::optional<std::string_view> name;
    bool is_file = false;
    for (const auto line : lines_of(part.substr(0, std::min(head_end, largest_form)))) {
      if (!lower_ascii(line).starts_with("content-disposition:")) continue;
      name = parameter_of(line, "name");
      is_file = takes_files && parameter_of(line, "filename");
    }
    if (!name) throw malformed();
    const auto content = part.substr(head_end + 4);
    form.add(std::string(*name), is_file ? to_base64(content) : std::string(content));
    body.remove_prefix(end + delimiter.size());
  }
  return form;
}

const Secret& Form::secret(const std::string& name) const {
  static const Secret none;
  const auto found = fields_.find(name);
  return found == fields_.end() ? none : found->second;
}

void Form::add(std::string name, std::string value, std::size_t most) {
  if (fields_.size() == most) throw Error("the form has more than the limit of {} fields", most);
  if (!is_utf8(name)) name = transcode(name, "ISO-8859-1");
  if (name.find('\0') != absent || value.find('\0') != absent)
    throw Error("a field of the form holds a zero byte");
  Secret text(std::move(value));
  if (!is_utf8(text.reveal())) text = Secret(transcode(text.reveal(), "ISO-8859-1"));
  if (!fields_.emplace(std::move(name), std::move(text)).second)
    throw Error("a field of the form is given twice");
}

std::string_view path_of(std::string_view target) {
  target = target.substr(0, target.find('?'));
  const auto scheme = target.starts_with('/') ? absent : target.find("://");
  return scheme == absent ? target
                          : target.substr(std::min(target.size(), target.find('/', scheme + 3)));
}

}  // namespace gaards::container
