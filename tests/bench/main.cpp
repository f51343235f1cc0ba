#include <map>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "tests/bench/tool.hpp"

namespace gaards::bench {

Words read_list(const std::string& path) {
  const auto text = read_file(path, std::size_t{1} << 30);
  const auto items = split(text, '\0');
  return {items.begin(), items.end() - 1};
}

void print_item(std::string_view item) { fmt::print("{}{}", item, '\0'); }

}  // namespace gaards::bench

int main(int argc, char** argv) try {
  using namespace gaards::bench;
  const std::map<std::string, void (*)(const Words&)> parts{{"populate", populate},
                                                            {"questions", print_questions},
                                                            {"crl", print_crl},
                                                            {"chains", print_chains},
                                                            {"assertions", print_assertions},
                                                            {"sign", print_signed},
                                                            {"verify", verify_with_openssl},
                                                            {"load", send_load}};
  if (argc < 2 || !parts.contains(argv[1])) throw gaards::Error("use ./run bench");
  parts.at(argv[1])({argv + 2, argv + argc});
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "bench: %s\n", error.what()));
  return 1;
}
