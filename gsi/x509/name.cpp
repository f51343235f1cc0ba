#include "gsi/x509/name.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"

namespace gaards::x509 {
namespace {

enum class Form { slash, comma };

/// Whether the text starts with an attribute type and "=", as the next part of a name would.
bool starts_with_type(std::string_view text) {
  const auto end = std::ranges::find_if_not(text, [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
  });
  return end != text.begin() && end != text.end() && *end == '=';
}

std::string type_text(const ASN1_OBJECT* type, Form form) {
  const int nid = OBJ_obj2nid(type);
  if (nid == NID_pkcs9_emailAddress && form == Form::comma) return "E";
  const bool plain = nid != NID_undef && starts_with_type(std::string(OBJ_nid2sn(nid)) + "=");
  return plain ? OBJ_nid2sn(nid) : oid_text(type);
}

std::string value_of(const X509_NAME_ENTRY* entry) {
  unsigned char* utf8 = nullptr;
  const int size = ASN1_STRING_to_UTF8(&utf8, X509_NAME_ENTRY_get_data(entry));
  const Owned<unsigned char> owner(utf8);
  ensure(size >= 0, "a name has a part that is not text");
  return std::string(as_text(utf8, size));
}

// Globus leaves "CN=host/name" alone, so the slash form escapes a separator only where it would
// be read as the start of another part.
std::string escaped_value(std::string_view value, Form form) {
  std::string text;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const char c = value[i];
    const bool special = form == Form::comma
                             ? std::string_view(",+\"<>;").find(c) != std::string_view::npos
                             : (c == '/' || c == '+') && starts_with_type(value.substr(i + 1));
    if (special || c == '\\') text += '\\';
    text += c;
  }
  return printable(text);
}

std::string name_text(const X509_NAME* name, Form form) {
  std::string text;
  int last_set = -1;
  for (int i = 0; i < X509_NAME_entry_count(name); ++i) {
    const auto* entry = X509_NAME_get_entry(name, i);
    if (X509_NAME_ENTRY_set(entry) == last_set) {
      text += '+';
    } else if (form == Form::slash || i > 0) {
      text += form == Form::slash ? '/' : ',';
    }
    last_set = X509_NAME_ENTRY_set(entry);
    text += type_text(X509_NAME_ENTRY_get_object(entry), form) + "=" +
            escaped_value(value_of(entry), form);
  }
  return text;
}

/// By OpenSSL's names, and those of Java, Windows and older Globus, in lower case.
const std::map<std::string, int>& types_by_name() {
  static const auto types = [] {
    std::map<std::string, int> known{{"e", NID_pkcs9_emailAddress},
                                     {"email", NID_pkcs9_emailAddress},
                                     {"s", NID_stateOrProvinceName},
                                     {"t", NID_title},
                                     {"g", NID_givenName},
                                     {"dnq", NID_dnQualifier},
                                     {"generation", NID_generationQualifier}};
    for (const int nid : {NID_commonName,
                          NID_organizationName,
                          NID_organizationalUnitName,
                          NID_countryName,
                          NID_localityName,
                          NID_stateOrProvinceName,
                          NID_domainComponent,
                          NID_serialNumber,
                          NID_streetAddress,
                          NID_postalCode,
                          NID_pkcs9_emailAddress,
                          NID_userId,
                          NID_title,
                          NID_surname,
                          NID_givenName,
                          NID_initials,
                          NID_dnQualifier,
                          NID_generationQualifier,
                          NID_pseudonym,
                          NID_description,
                          NID_businessCategory,
                          NID_organizationIdentifier}) {
      known[lower_ascii(OBJ_nid2sn(nid))] = known[lower_ascii(OBJ_nid2ln(nid))] = nid;
    }
    return known;
  }();
  return types;
}

/// Null for a type that is neither known nor an OID.
Owned<ASN1_OBJECT> type_named(std::string_view type) {
  const auto lower = lower_ascii(type);
  const auto known = types_by_name().find(lower);
  if (known != types_by_name().end()) return Owned<ASN1_OBJECT>(OBJ_nid2obj(known->second));
  Owned<ASN1_OBJECT> object(
      OBJ_txt2obj(std::string(type.substr(lower.starts_with("oid.") ? 4 : 0)).c_str(), 0));
  ERR_clear_error();
  return object;
}

std::string usual_type(std::string_view type) {
  constexpr auto commonest = names("CN", "OU", "O", "DC", "C", "L", "ST", "UID", "emailAddress");
  const auto object = std::ranges::count(commonest, type) > 0 ? nullptr : type_named(type);
  return object ? type_text(object.get(), Form::slash) : std::string(type);
}

void add_part(X509_NAME* name, const std::string& type, std::string_view value, bool same_set) {
  const auto object = type_named(type);
  if (!object) throw Error("{} is not a known part of a name", quote(type));
  const int nid = OBJ_obj2nid(object.get());
  if (value.empty() || !is_utf8(value)) throw Error("the {} of a name is empty or not UTF-8", type);
  // Naming the string type lifts OpenSSL's limit of 64 characters, which user ids may pass.
  const bool long_name = nid == NID_commonName || nid == NID_organizationalUnitName;
  ensure(
      X509_NAME_add_entry_by_OBJ(name, object.get(), long_name ? V_ASN1_UTF8STRING : MBSTRING_UTF8,
                                 as_bytes(value), int_size(value), -1, same_set ? -1 : 0) == 1,
      fmt::format("{} cannot be the {} of a name", quote(value), type));
}

/// Copies the first parts. X509_NAME_dup would go by way of DER, which takes several times as long.
void copy_parts(const X509_NAME* from, int parts, X509_NAME* to) {
  int last_set = -1;
  for (int i = 0; i < X509_NAME_entry_count(from); ++i) {
    const auto* entry = X509_NAME_get_entry(from, i);
    const int set = X509_NAME_ENTRY_set(entry);
    if (set >= parts) return;
    ensure(X509_NAME_add_entry(to, entry, -1, set == last_set ? -1 : 0) == 1, "out of memory");
    last_set = set;
  }
}

/// OpenSSL would otherwise encode an edited name at first use, on whichever threads share it by
/// then.
Name encoded(const Name& name) {
  ensure(i2d_X509_NAME(name.get(), nullptr) > 0, "the name cannot be encoded");
  return name;
}

/// Takes a value off the front, up to the separator that ends it.
std::string take_value(std::string_view& text, Form form) {
  std::string value;
  while (!text.empty()) {
    const char c = text.front();
    const auto after = text.substr(1);
    const bool separator = c == '+' || c == (form == Form::slash ? '/' : ',');
    if (separator && starts_with_type(form == Form::comma ? trim(after) : after)) break;
    text = after;
    if (c != '\\' || text.empty()) {
      value += c;
    } else if (const auto byte = hex_escape_at(text)) {
      value += *byte;
      text.remove_prefix(3);
    } else {
      value += text.front();
      text.remove_prefix(1);
    }
  }
  return value;
}

}  // namespace

Name::Name() : name_(own(X509_NAME_new())) {}

Name::Name(const X509_NAME* name) : name_(own(X509_NAME_dup(name))) {}

Name Name::parse(std::string_view text) {
  const auto form = text.starts_with('/') ? Form::slash : Form::comma;
  auto rest = text.substr(form == Form::slash ? 1 : 0);
  Name name;
  bool same_set = false;
  while (true) {
    while (rest.starts_with(' ')) rest.remove_prefix(1);
    if (!starts_with_type(rest)) {
      throw Error("{} is not a name like /O=Grid/CN=Name or O=Grid,CN=Name", quote(text));
    }
    const std::string type(rest.substr(0, rest.find('=')));
    rest.remove_prefix(type.size() + 1);
    add_part(name.name_.get(), type, take_value(rest, form), same_set);
    if (rest.empty()) return encoded(name);
    same_set = rest.front() == '+';
    rest.remove_prefix(1);
  }
}

Name Name::with(const std::string& type, std::string_view value) const {
  const Name edited;
  copy_parts(get(), size(), edited.name_.get());
  add_part(edited.name_.get(), type, value, false);
  return encoded(edited);
}

Name Name::parent() const {
  const Name edited;
  copy_parts(get(), size() - 1, edited.name_.get());
  return encoded(edited);
}

int Name::size() const {
  const int count = X509_NAME_entry_count(get());
  return count == 0 ? 0 : X509_NAME_ENTRY_set(X509_NAME_get_entry(get(), count - 1)) + 1;
}

std::vector<std::string> Name::common_names() const {
  std::vector<std::string> values;
  for (int i = -1; (i = X509_NAME_get_index_by_NID(get(), NID_commonName, i)) >= 0;) {
    values.push_back(value_of(X509_NAME_get_entry(get(), i)));
  }
  return values;
}

bool Name::extends_by_common_name(const Name& other) const {
  const int count = X509_NAME_entry_count(other.get());
  return X509_NAME_entry_count(get()) == count + 1 &&
         X509_NAME_get_index_by_NID(get(), NID_commonName, count - 1) == count && parent() == other;
}

std::string Name::slash_form() const { return name_text(get(), Form::slash); }

std::string Name::comma_form() const { return name_text(get(), Form::comma); }

std::string Name::hash() const {
  return fmt::format("{:08x}", X509_NAME_hash_ex(get(), nullptr, nullptr, nullptr));
}

std::string Name::old_hash() const { return fmt::format("{:08x}", X509_NAME_hash_old(get())); }

std::string Name::der() const { return to_der(i2d_X509_NAME, get()); }

bool Name::operator==(const Name& other) const { return X509_NAME_cmp(get(), other.get()) == 0; }

std::string usual_spelling(std::string_view text) {
  std::string usual;
  usual.reserve(text.size());
  bool has_bytes = false;
  const auto is_special = [](char c) { return c == '\\' || c == '/' || c == '+'; };
  while (!text.empty()) {
    const auto plain = text.substr(0, std::ranges::find_if(text, is_special) - text.begin());
    usual += plain;
    text.remove_prefix(plain.size());
    if (text.empty()) break;
    const char c = text.front();
    text.remove_prefix(1);
    const auto byte = c == '\\' ? hex_escape_at(text) : std::nullopt;
    if (byte && static_cast<unsigned char>(*byte) >= 0x80) {
      usual += *byte;
      has_bytes = true;
      text.remove_prefix(3);
    } else if (c == '\\' && !text.empty()) {
      const bool is_needless =
          (text.front() == '/' || text.front() == '+') && !starts_with_type(text.substr(1));
      usual.append(is_needless ? "" : "\\").push_back(text.front());
      text.remove_prefix(1);
    } else if ((c == '/' || c == '+') && starts_with_type(text)) {
      const auto type = text.substr(0, text.find('='));
      (usual += c) += usual_type(type);
      text.remove_prefix(type.size());
    } else {
      usual += c;
    }
  }
  return has_bytes ? printable(usual) : usual;
}

std::string openssl_spelling(std::string_view text) {
  std::string spelt;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto after = text.substr(i + 1);
    if (text[i] == '\\' && !after.empty()) {
      spelt += text[i++];
    } else if (text[i] == '+' || (text[i] == '/' && i > 0 && !after.starts_with('*'))) {
      spelt += starts_with_type(after) ? "" : "\\";
    }
    spelt += text[i];
  }
  return spelt;
}

std::string usual_comma_form(const std::string& text) {
  try {
    return Name::parse(text).comma_form();
  } catch (const Error&) {
    return text;
  }
}

}  // namespace gaards::x509
