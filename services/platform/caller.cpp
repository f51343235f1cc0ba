#include "services/platform/caller.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {

void check_grid_identity(const std::string& text) {
  constexpr std::size_t longest = 1024;
  if (text.size() > longest)
    throw Error(at_field("grid identity"), "a grid identity may have at most {} bytes", longest);
  if (!text.starts_with('/') || has_controls(text))
    throw Error(at_field("grid identity"), "{} is not a grid identity like /O=Grid/CN=name",
                quote(text));
}

}  // namespace gaards
