// images URL OPERATION PATH: calls the example image service with the user's credential.

#include "clients/http.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wire/envelope.hpp"
#include "gsi/xml/escape.hpp"

int main(int count, char** arguments) try {
  using namespace gaards;
  if (count != 4)
    throw Error("usage: images URL getRecord|listSeries|getImages|describeVisitor PATH");
  const auto request = wire::make_envelope(
      fmt::format(R"(<{0} xmlns="urn:gaards:example:images"><path>{1}</path></{0}>)",
                  xml::escape(arguments[2]), xml::escape(arguments[3])));
  const wire::Envelope reply(
      HttpsConnection(ClientSecurity::from_environment()).post_soap(arguments[1], "", request).body,
      {});
  reply.raise_fault();
  for (const auto& line : reply.payload().children())
    fmt::print("{}\n", printable(trim(line.text())));
} catch (const std::exception& error) {
  fmt::print(stderr, "images: {}\n", error.what());
  return 1;
}
