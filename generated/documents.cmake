# Gathers the WSDL and schemas in SHARE, with the public schemas that they import, and embeds them
# all in the source file OUT. Needs SOURCE and XML_SCHEMAS as well.

file(REMOVE_RECURSE ${SHARE})
file(COPY ${SOURCE}/wsdl ${SOURCE}/schema DESTINATION ${SHARE})

# Imports are pointed at the neighbouring copy, so that no reader needs the network.
function(external from name)
  file(READ ${XML_SCHEMAS}/${from} text)
  string(REGEX REPLACE "http://www.w3.org/TR/[^\"']*/((xmldsig-core|xenc)-schema.xsd)" "\\1"
         text "${text}")
  file(WRITE ${SHARE}/schema/external/${name} "${text}")
endfunction()
external(opensaml/cs-sstc-schema-assertion-1.1.xsd saml-assertion-1.1.xsd)
external(opensaml/saml-schema-assertion-2.0.xsd saml-assertion-2.0.xsd)
external(xmltooling/xmldsig-core-schema.xsd xmldsig-core-schema.xsd)
external(xmltooling/xenc-schema.xsd xenc-schema.xsd)
external(xmltooling/xml.xsd xml.xsd)

set(entries "")
file(GLOB_RECURSE names RELATIVE ${SHARE} ${SHARE}/*)
foreach(name IN LISTS names)
  file(READ ${SHARE}/${name} text)
  string(APPEND entries "  if (path == \"${name}\") return R\"embedded(${text})embedded\"sv;\n")
endforeach()
file(WRITE ${OUT} "#include \"generated/documents.hpp\"
using namespace std::string_view_literals;
std::optional<std::string_view> gaards::embedded_document(std::string_view path) {
${entries}  return std::nullopt;
}
")
