#include "gsi/x509/name_policy.hpp"

#include <fnmatch.h>
#include <re2/re2.h>

#include <algorithm>
#include <charconv>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::x509 {
namespace {

/// The words of a policy file: quotes group, "#" starts a comment, a lone "\" joins lines.
class PolicyWords {
 public:
  explicit PolicyWords(std::string_view text) : rest_(text) {}

  bool at_end() {
    while (!rest_.empty()) {
      if (rest_.front() == '#') {
        rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
      } else if (std::string_view(" \t\r\n\\").find(rest_.front()) != std::string_view::npos) {
        line_ += rest_.front() == '\n' ? 1 : 0;
        rest_.remove_prefix(1);
      } else {
        return false;
      }
    }
    return true;
  }

  std::string next() {
    if (at_end()) fail("the file ends in the middle of a rule");
    const char first = rest_.front();
    if (first != '\'' && first != '"') return take(rest_.find_first_of(" \t\r\n"));
    rest_.remove_prefix(1);
    // People leave an apostrophe unescaped, so a quote closes only at the end of a word.
    std::size_t end = 0;
    while (end < rest_.size() && (rest_[end] != first || !is_blank(rest_.substr(end + 1, 1))))
      end += rest_[end] == '\\' ? 2 : 1;
    if (end >= rest_.size()) fail("a quote is not closed");
    auto word = take(end);
    line_ += static_cast<int>(std::ranges::count(word, '\n'));
    rest_.remove_prefix(1);
    return word;
  }

  std::string keyword() { return lower_ascii(next()); }

  void expect(std::string_view wanted) {
    if (const auto found = next(); lower_ascii(found) != lower_ascii(wanted)) {
      fail(fmt::format("expected {}, and found {}", wanted, quote(found)));
    }
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw Error("line {}: {}", line_, problem);
  }

 private:
  std::string take(std::size_t count) {
    std::string word(rest_.substr(0, count));
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string_view rest_;
  int line_ = 1;
};

std::string comparable(std::string_view text) { return lower_ascii(usual_spelling(text)); }

/// Takes off one layer of escapes. Globus reads a signing_policy's quoted word through one, and a
/// pattern through a second. However deep it was, \xNN stays an escape: people write it once.
std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\' && i + 1 < text.size() && !hex_escape_at(text.substr(i + 1))) ++i;
    plain += text[i];
  }
  return plain;
}

/// The slash form of a name as OpenSSL prints it for Globus, where a backslash is not doubled.
std::string from_globus_form(std::string_view text) {
  std::string form;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto after = text.substr(i + 1);
    const auto byte = text[i] == '\\' ? hex_escape_at(after) : std::nullopt;
    if (byte && *byte >= ' ' && *byte <= '~' && *byte != '*' && *byte != '?') {
      form.append(*byte == '\\' ? 2 : 1, *byte);
      i += 3;
      continue;
    }
    const bool is_escape = byte || after.starts_with('/') || after.starts_with('+');
    form.append(text[i] == '\\' && !is_escape ? 2 : 1, text[i]);
  }
  return form;
}

/// For fnmatch, from a pattern in which only * and ? are special, unless they are written as \xNN.
std::string as_glob(std::string_view pattern) {
  std::string glob;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const char c = pattern[i];
    const auto byte = c == '\\' ? hex_escape_at(pattern.substr(i + 1)) : std::nullopt;
    if (byte == '*' || byte == '?') {
      (glob += '\\') += *byte;
      i += 3;
    } else if (pattern.substr(i).starts_with("\\\\")) {
      glob.append(4, '\\');
      ++i;
    } else {
      glob.append(c == '\\' || c == '[' ? "\\" : "").push_back(c);
    }
  }
  return glob;
}

/// In an expression \+ is a plus sign, and must stay escaped; an OID's dots may be escaped too.
std::string comparable_regex(std::string text) {
  static const RE2 dotted_type(R"((?i)(/(?:OID)?[0-9.]*)\\\.([0-9.\\]+=))");
  while (RE2::Replace(&text, dotted_type, R"(\1.\2)")) {
  }
  return comparable(replace_all(text, "\\+", "\\x2B"));
}

/// POSIX's extended syntax. glibc's regcomp would take exponential time and memory for some.
RE2::Options regex_options() {
  RE2::Options options(RE2::POSIX);
  options.set_encoding(RE2::Options::EncodingLatin1);
  options.set_perl_classes(true);
  options.set_word_boundary(true);
  options.set_log_errors(false);
  options.set_max_mem(256 << 10);
  return options;
}

bool pattern_matches(const std::string& written, bool is_regex, const std::string& subject) {
  const auto pattern = comparable(written);
  if (!is_regex) return fnmatch(as_glob(pattern).c_str(), subject.c_str(), 0) == 0;
  // Published namespaces files hold whole names with their brackets unescaped.
  return pattern == subject ||
         RE2::FullMatch(subject, RE2(comparable_regex(written), regex_options()));
}

/// Text in slash form, as it must stand between a signing_policy's single quotes. Globus compares
/// it with what OpenSSL prints, which has \xNN for a byte outside ASCII.
std::string for_globus(std::string_view text, bool is_pattern) {
  if (has_controls(text))
    throw Error("{} has a control character, which a signing_policy file cannot hold", quote(text));
  const std::string backslash(is_pattern ? 4 : 2, '\\');
  std::string written;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const auto escaped = byte == '\\' ? hex_escape_at(text.substr(i + 1)) : std::nullopt;
    if (byte >= 0x80) {
      written += fmt::format("{}x{:02X}", backslash, byte);
    } else if (escaped == '*' || escaped == '?') {
      written += "\\\\";  // Only the pattern's own layer reads it.
    } else if (byte == '\\') {
      written += backslash;
      if (text.substr(i + 1).starts_with('\\')) ++i;
    } else if (byte == '"' && is_pattern) {
      written += "\\\\x22";
    } else {
      written.append(byte == '\'' ? "\\" : "").push_back(text[i]);
    }
  }
  return written;
}

}  // namespace

NamePolicy NamePolicy::parse_signing_policy(std::string_view text) {
  NamePolicy policy;
  PolicyWords words(text);
  std::string issuer;
  bool may_sign = false;
  while (!words.at_end()) {
    const auto keyword = words.keyword();
    if (keyword != "access_id_ca" &&
        (issuer.empty() || (keyword != "pos_rights" && keyword != "cond_subjects"))) {
      words.fail(fmt::format("expected {}, and found {}",
                             issuer.empty() ? "access_id_CA" : "pos_rights or cond_subjects",
                             quote(keyword)));
    }
    words.expect(keyword == "access_id_ca" ? "X509" : "globus");
    const auto value = unescaped(words.next());
    if (keyword == "access_id_ca") {
      issuer = comparable(from_globus_form(value));
      may_sign = false;
    } else if (keyword == "pos_rights") {
      may_sign = lower_ascii(value) == "ca:sign";
    } else if (may_sign && !trim(value).starts_with('"')) {
      policy.rules_.push_back({issuer, from_globus_form(unescaped(value))});
    } else if (may_sign) {
      for (PolicyWords patterns(value); !patterns.at_end();) {
        policy.rules_.push_back({issuer, from_globus_form(unescaped(patterns.next()))});
      }
    }
  }
  if (policy.empty() && !is_blank(text)) words.fail("no rule lets a CA sign any subject");
  return policy;
}

NamePolicy NamePolicy::parse_namespaces(std::string_view text, const Name& owner) {
  NamePolicy policy;
  for (PolicyWords words(text); !words.at_end();) {
    words.expect("TO");
    words.expect("Issuer");
    const auto issuer =
        comparable(replace_all(replace_all(words.next(), "\\'", "'"), "\\\"", "\""));
    const auto verb = words.keyword();
    if (verb != "permit" && verb != "deny") {
      words.fail(fmt::format("expected PERMIT or DENY, and found {}", quote(verb)));
    }
    words.expect("Subject");
    const auto pattern = words.next();
    if (!RE2(comparable_regex(pattern), regex_options()).ok()) {
      words.fail(
          fmt::format("{} is not a regular expression, or is too intricate", quote(pattern)));
    }
    policy.rules_.push_back({issuer == "self" ? comparable(owner.slash_form()) : issuer, pattern,
                             true, verb == "permit"});
  }
  return policy;
}

bool NamePolicy::has_rules_for(const Name& issuer) const {
  return !empty() && std::ranges::count(rules_, comparable(issuer.slash_form()), &Rule::issuer) > 0;
}

bool NamePolicy::permits(const Name& issuer, const Name& subject) const {
  const auto signer = comparable(issuer.slash_form());
  const auto name = comparable(subject.slash_form());
  bool permitted = false;
  for (const auto& rule : rules_) {
    if (rule.issuer != signer || !pattern_matches(rule.pattern, rule.is_regex, name)) continue;
    if (!rule.permit) return false;
    permitted = true;
  }
  return permitted;
}

std::vector<std::string> NamePolicy::as_wildcards(const Name& issuer) const {
  const auto signer = comparable(issuer.slash_form());
  std::vector<std::string> patterns;
  for (const auto& rule : rules_) {
    if (rule.issuer != signer) continue;
    const bool needs_regex =
        rule.is_regex && replace_all(replace_all(rule.pattern, ".*", ""), "\\.", "")
                                 .find_first_of("*?+|(){}[]^$\\") != std::string::npos;
    if (!rule.permit || needs_regex) {
      throw Error("the rule about {} cannot be said in a signing_policy file", quote(rule.pattern));
    }
    patterns.push_back(rule.is_regex ? replace_all(replace_all(rule.pattern, ".*", "*"), "\\.", ".")
                                     : rule.pattern);
  }
  return patterns;
}

std::string literal_pattern(const Name& name) {
  return replace_all(replace_all(name.slash_form(), "*", "\\x2A"), "?", "\\x3F");
}

std::string write_signing_policy(const Name& authority, const std::vector<std::string>& patterns) {
  // Globus knows a name as its OpenSSL prints it, which differs between versions.
  const auto add_spellings = [](std::vector<std::string>& list, const std::string& text,
                                bool is_pattern) {
    for (const auto& spelt : {text, openssl_spelling(text)}) {
      const auto written =
          is_pattern ? '"' + for_globus(spelt, true) + '"' : for_globus(spelt, false);
      if (std::ranges::count(list, written) == 0) list.push_back(written);
    }
  };
  std::vector<std::string> subjects;
  for (const auto& pattern : patterns) add_spellings(subjects, pattern, true);
  std::vector<std::string> issuers;
  add_spellings(issuers, authority.slash_form(), false);
  std::string text;
  for (const auto& issuer : issuers)
    text += fmt::format(
        "access_id_CA X509 '{}'\npos_rights globus CA:sign\ncond_subjects globus '{}'\n", issuer,
        join(subjects, " "));
  return text;
}

}  // namespace gaards::x509
