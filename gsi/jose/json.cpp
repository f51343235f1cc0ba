#include "gsi/jose/json.hpp"

#include "gsi/base/error.hpp"

namespace gaards::jose {

Json parse_object(std::string_view text) {
  const auto bound_depth = [](int depth, Json::parse_event_t, const Json&) {
    if (depth > deepest_json)
      throw Error("the JSON is nested deeper than the limit of {}", deepest_json);
    return true;
  };
  auto parsed = Json::parse(text, bound_depth, false);
  if (!parsed.is_object()) throw Error("it is not a JSON object");
  return parsed;
}

std::string text_of(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string text_in(const Json& object, const char* name) {
  const auto found = object.find(name);
  return found != object.end() && found->is_string() ? found->get<std::string>() : "";
}

std::vector<std::string> texts_in(const Json& object, const char* name) {
  std::vector<std::string> texts;
  const auto found = object.find(name);
  if (found == object.end() || found->is_object()) return texts;
  for (const auto& each : *found) {
    if (each.is_string()) texts.push_back(each.get<std::string>());
  }
  return texts;
}

std::optional<Time> time_in(const Json& object, const char* name) {
  constexpr double year_10000 = 253402300800;
  const auto found = object.find(name);
  if (found == object.end()) return std::nullopt;
  if (!found->is_number() || *found < 0 || *found >= year_10000)
    throw Error("its {} is not a time", name);
  return Time(Duration(found->get<std::int64_t>()));
}

}  // namespace gaards::jose
