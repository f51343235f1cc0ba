#pragma once

#include <string>
#include <vector>

#include "services/platform/soap/service.hpp"

namespace gaards::container {

inline constexpr std::string_view properties_space =
    "http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-ResourceProperties-1.2-draft-01.xsd";

inline constexpr std::size_t most_properties_asked = 32;

/// Answers one of the three WS-ResourceProperties requests with the XML of its response.
/// Their content is all wildcards and prefixed names, which the stubs would only pass through.
std::string answer_property_request(const xml::Element& request, const xml::QName& root,
                                    const std::vector<Property>& properties);

}  // namespace gaards::container
