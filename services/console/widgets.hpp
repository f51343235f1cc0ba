#pragma once

#include <vector>

#include "gsi/base/time.hpp"
#include "services/platform/store/backend.hpp"
#include "services/platform/web/html.hpp"

// The pieces that pages are made of, as far as they do not depend on the request.
namespace gaards::console {

using container::Html;
using container::html;
using Pairs = std::vector<std::pair<std::string, std::string>>;
using Rows = std::vector<std::vector<Html>>;

/// The address of one of the console's pages.
std::string address_of(std::string_view page, const Pairs& query = {});
Html link(std::string_view page, const Pairs& query, const Html& text);

Html section(std::string_view title, const Html& body);
Html note(const Html& text);

/// A column without a heading is for buttons. One that is empty in every row is left out.
Html table(const std::vector<std::string_view>& headings, const Rows& rows,
           std::string_view if_empty);

/// Those with an empty value are left out.
Html facts(const std::vector<std::pair<std::string_view, Html>>& entries);

/// Coloured by what the word means.
Html badge(std::string_view word);

/// What follows the name of someone who cannot act, such as a removed user. Nothing for others.
Html state_badge(const store::Reader& reader, const std::string& subject);

/// In UTC, to the minute. Nothing for the epoch.
Html when(Time time);

/// Whether one of the texts holds what was searched for, in any case.
class Needle {
 public:
  explicit Needle(std::string_view wanted);

  bool is_in(std::initializer_list<std::string_view> texts) const;

 private:
  std::string wanted_;
};

}  // namespace gaards::console
