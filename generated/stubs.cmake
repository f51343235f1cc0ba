# Runs wsdl2h and soapcpp2. Needs SOURCE, OUT, WSDL2H and SOAPCPP2.

set(work ${OUT}-work)
file(REMOVE_RECURSE ${work})
file(COPY ${SOURCE}/wsdl ${SOURCE}/schema DESTINATION ${work})

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work}
                  RESULT_VARIABLE failed OUTPUT_VARIABLE said ERROR_VARIABLE said)
  # The contract names an element "xml", which XML reserves. No other warning is expected.
  string(REGEX REPLACE "\\*WARNING\\*: identifier 'xml'" "" said "${said}")
  if(failed OR said MATCHES "WARNING|Warning")
    message(FATAL_ERROR "${said}")
  endif()
endfunction()

# The generator reads a looser copy of the schemas, because real traffic is looser than they are.
file(GLOB_RECURSE schemas ${work}/schema/*.xsd)
foreach(schema IN LISTS schemas)
  file(READ ${schema} text)
  # An assertion stays XML: turning it into structs and back would break its signature.
  string(REPLACE "<xs:element ref=\"saml:Assertion\"/>" "<xs:any/>" text "${text}")
  string(REPLACE "<xs:attribute ref=\"xml:lang\"/>" "" text "${text}")
  string(REGEX REPLACE "<xs:import[^>]*external/[^>]*>" "" text "${text}")
  # Where the original has no value for one of these it sends nil, and so do we.
  set(nil "name=\"(password|DigestSalt|Reviewer|PublicNote|AdminNote)\" type=\"[A-Za-z:]+\"")
  string(REGEX REPLACE "(${nil}|name=\"Certificate\" type=\"dcommon:X509Certificate\")/>"
         "\\1 nillable=\"true\"/>" text "${text}")
  # A request may leave these two empty, or name a country that is newer than caGrid's list. See
  # model/dorian/countries.cpp.
  set(countries "")
  foreach(code AX BL BQ CW GG IM JE ME MF RS SS SX TL XK "")
    string(APPEND countries "<xs:enumeration value=\"${code}\"/>")
  endforeach()
  string(REGEX REPLACE "<xs:enumeration value=\"ZW\"/>" "\\0${countries}" text "${text}")
  string(REGEX REPLACE "(<xs:enumeration value=\"Outside_US\"/>.*)(</xs:restriction>)"
         "\\1<xs:enumeration value=\"\"/>\\2" text "${text}")
  # Java clients omit required elements or send them as nil, so every local element is optional.
  string(REGEX REPLACE "(    <xs:element (name=\"[A-Za-z0-9]+\" type|ref)=\"[A-Za-z0-9:]+\")/>"
         "\\1 minOccurs=\"0\"/>" text "${text}")
  file(WRITE ${schema} "${text}")
endforeach()

# wsdl2h tells imported files apart by their relative names, so no two files share a name.
file(GLOB services RELATIVE ${work} ${work}/wsdl/*/*-service.wsdl)
run(${WSDL2H} -c++17 -L -P -u -Nop -t ${SOURCE}/generated/typemap.dat -o stubs.h ${services})

# A member named after its type reads to soapcpp2 as a base class. Referenced elements therefore
# get their local name in C++, and keep their qualified name as the XML tag.
file(READ ${work}/stubs.h text)
string(REGEX REPLACE " ([a-z]+)__([A-Z][A-Za-z0-9]+)_*( +[01](:[0-9]+)?;)" " \\2 `\\1:\\2`\\3"
       text "${text}")
# An empty std::optional is left out even when it is nillable; only a pointer is sent as nil.
string(REGEX REPLACE "std::optional<std::string>( +(password|DigestSalt|[A-Za-z]+Note) +nullptr)"
       "std::string*\\1" text "${text}")
file(WRITE ${work}/stubs.h "${text}")
run(${SOAPCPP2} -c++17 -1 -j -L -x -w stubs.h)

file(GLOB tables ${work}/*.nsmap)
list(GET tables 0 table)
file(COPY_FILE ${table} ${work}/namespaces.cpp)

file(GLOB files RELATIVE ${work} ${work}/soap*.h ${work}/*.cpp)
file(MAKE_DIRECTORY ${OUT})
foreach(name IN LISTS files)
  if(name MATCHES "(Proxy|Service)\\.(h|cpp)$")
    file(READ ${work}/${name} text)
    # Hand-written code needs the classes but not the serialisers, which triple its compile time.
    string(REPLACE "#include \"soapH.h\"" "#include \"soapStub.h\"" text "${text}")
    string(REGEX REPLACE "#include \"soap[A-Za-z]+(Proxy|Service).h\"" "#include \"soapH.h\"\n\\0"
           text "${text}")
    # Each service brings its own, short namespace table.
    string(REPLACE "soap_set_namespaces(this->soap, namespaces);" "" text "${text}")
    # A request without HTTP around it or ids in it leaves nothing to finish, and the search for
    # unresolved ids is a twentieth of a quick call.
    if(name MATCHES "Service")
      set(plain "(SOAP_ENC_PLAIN | SOAP_XML_TREE)")
      string(REPLACE "|| soap_end_recv(soap)"
             "|| ((soap->mode & ${plain}) != ${plain} && soap_end_recv(soap))" text "${text}")
    endif()
    file(WRITE ${work}/${name} "${text}")
  endif()
  # The time stamp in soapC.cpp would defeat ccache.
  if(name STREQUAL "soapC.cpp")
    file(READ ${work}/${name} text)
    string(REGEX REPLACE "SOAP_SOURCE_STAMP\\([^\n]*" "" text "${text}")
    file(WRITE ${work}/${name} "${text}")
  endif()
  file(COPY_FILE ${work}/${name} ${OUT}/${name} ONLY_IF_DIFFERENT)
endforeach()
file(REMOVE_RECURSE ${work})
