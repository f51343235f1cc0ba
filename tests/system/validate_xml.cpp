// Validates messages against the embedded schemas with Xerces-C, for the Python tests.
// Standard input has a length on a line and then that many bytes, again and again. For each,
// standard output gets "valid" or the reason on one line.

#include <iostream>

#include "gsi/base/error.hpp"
#include "gsi/xml/schema.hpp"

int main(int argc, char** argv) try {
  const gaards::xml::Schema schema({argv + 1, argv + argc});
  for (std::size_t size = 0; std::cin >> size && std::cin.ignore();) {
    std::string text(size, '\0');
    std::cin.read(text.data(), static_cast<std::streamsize>(size));
    try {
      schema.validate(gaards::xml::Document::parse(text, {.depth = 128, .elements = SIZE_MAX}));
      std::cout << "valid" << std::endl;
    } catch (const gaards::Error& error) {
      std::cout << error.what() << std::endl;
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
