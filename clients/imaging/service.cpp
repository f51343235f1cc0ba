// image-service PORT FOLDER GRID_URL TRUST_LEVEL: the imaging trial's service, on loopback.
// FOLDER holds PATIENT/record.txt and PATIENT/STUDY/SERIES/IMAGE, and perhaps a grid-mapfile and a
// VO's authority.pem. The service's credential and trust directory are found as Globus finds them.

#include <imagingImagesService.h>

#include <filesystem>
#include <set>

#include "clients/guard/connection.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"

namespace {

using namespace gaards;
using guard::Visitor;
using Answer = std::vector<std::string>;

/// Each operation is authorised as a whole first, and then each datum that it touches. A name with
/// ".." in it is no resource, and so never reaches a file.
class Images final : public imaging::ImagesService {
 public:
  explicit Images(std::string folder) : folder_(std::move(folder)) {}

  int getRecord(imaging::ns1__Path* in, imaging::ns1__Lines& out) override {
    return guarded("getRecord", in, out, [&](const Visitor& visitor, const std::string& patient) {
      visitor.require("trial/" + patient, "read");
      return Answer{read_file(folder_ + "/" + patient + "/record.txt")};
    });
  }

  int listSeries(imaging::ns1__Path* in, imaging::ns1__Lines& out) override {
    return guarded("listSeries", in, out, [&](const Visitor& visitor, const std::string& patient) {
      std::set<std::string> all;
      for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_)) {
        const auto series = entry.path().lexically_relative(folder_).string();
        if (series.starts_with(patient + "/") && split(series, '/').size() == 3)
          all.insert("trial/" + series);
      }
      return visitor.filter({all.begin(), all.end()}, "view");
    });
  }

  int getImages(imaging::ns1__Path* in, imaging::ns1__Lines& out) override {
    return guarded("getImages", in, out, [&](const Visitor& visitor, const std::string& series) {
      if (split(series, '/').size() != 3) throw Fault(bad_request, "Give PATIENT/STUDY/SERIES.");
      visitor.require("trial/" + series, "view");
      const auto place = folder_ + "/" + series;
      Answer images;
      for (const auto& name : list_files(place))
        images.push_back(to_base64(read_file(resolve_path(place, name))));
      return images;
    });
  }

  int describeVisitor(imaging::ns1__Path*, imaging::ns1__Lines& out) override {
    return guard::Connection::serve(soap, [&](const Visitor& visitor) {
      out.line = {visitor.identity().str()};
      if (const auto path = folder_ + "/grid-mapfile"; file_exists(path))
        out.line.push_back("accounts: " + join(visitor.accounts(path), " "));
      if (const auto path = folder_ + "/authority.pem"; file_exists(path)) {
        const auto attributes = visitor.attributes(x509::Certificate::parse(read_file(path)));
        out.line.push_back(attributes ? "member: " + join(*attributes, " ") : "no member");
      }
    });
  }

 private:
  int guarded(const std::string& operation, const imaging::ns1__Path* in, imaging::ns1__Lines& out,
              const std::function<Answer(const Visitor&, const std::string&)>& answer) {
    return guard::Connection::serve(soap, [&](const Visitor& visitor) {
      visitor.require("service/images", operation);
      out.line = answer(visitor, in == nullptr ? "" : in->path);
    });
  }

  std::string folder_;
};

}  // namespace

int main(int count, char** arguments) try {
  if (count != 5) throw Error("usage: image-service PORT FOLDER GRID_URL TRUST_LEVEL");
  const guard::Guard guard(
      {ClientSecurity::from_environment(), arguments[3], arguments[4], arguments[3]});
  Images images(arguments[2]);
  soap_set_mode(images.soap, SOAP_C_UTFSTRING | SOAP_XML_TREE);
  images.soap->bind_flags = SO_REUSEADDR;
  images.soap->recv_maxlength = 1 << 16;
  if (images.bind("127.0.0.1", static_cast<int>(parse_integer(arguments[1]).value_or(-1)), 16) < 0)
    throw Error("cannot listen on port {}", arguments[1]);
  fmt::print(stderr, "listening at https://127.0.0.1:{}\n", arguments[1]);
  while (images.accept() >= 0) {
    const guard::Connection connection(guard, images.soap);
    images.serve();
    images.destroy();
  }
  return 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "image-service: {}\n", error.what());
  return 1;
}
