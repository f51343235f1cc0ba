#include "services/platform/store/paging.hpp"

#include "gsi/base/bytes.hpp"

namespace gaards::store {

std::string scan_page(Store& store, const std::string& prefix, const PageWanted& wanted,
                      FunctionRef<bool(const Reader&, std::string_view)> matches,
                      FunctionRef<void(const Reader&, std::string_view)> take) {
  constexpr int slice = 2000;
  auto from = prefix + or_fault(bad_request, "There is no such page",
                                [&] { return from_base64(wanted.after); });
  std::size_t taken = 0;
  bool has_more = true;
  bool is_full = false;
  while (has_more && !is_full) {
    has_more = false;
    store.read([&](const Reader& reader) {
      int left = slice;
      reader.scan(prefix, std::string(from), [&](std::string_view key, std::string_view bytes) {
        const bool is_match = left > 0 && matches(reader, bytes);
        is_full = is_match && taken == wanted.size;
        has_more = is_full || left-- == 0;
        if (has_more) {
          from = key;
        } else if (is_match) {
          take(reader, bytes);
          ++taken;
        }
        return !has_more;
      });
    });
  }
  return is_full ? to_base64(std::string_view(from).substr(prefix.size())) : "";
}

}  // namespace gaards::store
