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
    // A name may hold an apostrophe, so a quote closes only at the end of a word.
    auto end = rest_.find(first);
    while (end != std::string_view::npos && !is_blank(rest_.substr(end + 1, 1))) {
      end = rest_.find(first, end + 1);
    }
    if (end == std::string_view::npos) fail("a quote is not closed");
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

/// Evens out how tools have spelled names: case, \xNN for accents, and the e-mail attribute.
std::string comparable(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned byte = 0;
    const bool escaped =
        text.substr(i).starts_with("\\x") && i + 4 <= text.size() &&
        std::from_chars(&text[i + 2], &text[i + 2] + 2, byte, 16).ec == std::errc() && byte >= 0x80;
    plain += escaped ? static_cast<char>(byte) : text[i];
    if (escaped) i += 3;
  }
  plain = replace_all(lower_ascii(plain), "/email=", "/emailaddress=");
  return replace_all(replace_all(plain, "/e=", "/emailaddress="), "/userid=", "/uid=");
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
  // Published namespaces files hold whole names with their brackets unescaped.
  if (is_regex) return pattern == subject || RE2::FullMatch(subject, RE2(pattern, regex_options()));
  return fnmatch(replace_all(pattern, "[", "[[]").c_str(), subject.c_str(), FNM_NOESCAPE) == 0;
}

/// Globus's C library sees a byte outside ASCII as \xNN.
std::string as_globus_prints(std::string_view text) {
  if (has_controls(text) || text.find_first_of("'\"") != std::string_view::npos) {
    throw Error("{} has a quote or control character, which a signing_policy file cannot hold",
                quote(text));
  }
  std::string printed;
  for (const unsigned char byte : text) {
    printed +=
        byte < 0x80 ? std::string(1, static_cast<char>(byte)) : fmt::format("\\x{:02X}", byte);
  }
  return printed;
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
    const auto value = words.next();
    if (keyword == "access_id_ca") {
      issuer = comparable(value);
      may_sign = false;
    } else if (keyword == "pos_rights") {
      may_sign = lower_ascii(value) == "ca:sign";
    } else if (may_sign && !trim(value).starts_with('"')) {
      policy.rules_.push_back({issuer, value});
    } else if (may_sign) {
      for (PolicyWords patterns(value); !patterns.at_end();) {
        policy.rules_.push_back({issuer, patterns.next()});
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
    const auto issuer = comparable(words.next());
    const auto verb = words.keyword();
    if (verb != "permit" && verb != "deny") {
      words.fail(fmt::format("expected PERMIT or DENY, and found {}", quote(verb)));
    }
    words.expect("Subject");
    const auto pattern = words.next();
    if (!RE2(comparable(pattern), regex_options()).ok()) {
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

std::string write_signing_policy(const Name& authority, const std::vector<std::string>& patterns) {
  std::vector<std::string> quoted;
  quoted.reserve(patterns.size());
  for (const auto& pattern : patterns) quoted.push_back('"' + as_globus_prints(pattern) + '"');
  return fmt::format(
      "access_id_CA X509 '{}'\npos_rights globus CA:sign\ncond_subjects globus '{}'\n",
      as_globus_prints(authority.slash_form()), join(quoted, " "));
}

}  // namespace gaards::x509
