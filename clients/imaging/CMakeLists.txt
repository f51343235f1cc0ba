# An ordinary gSOAP service. Its stubs get a C++ namespace (-q), which keeps them apart from ours.
set(out ${CMAKE_CURRENT_BINARY_DIR})
set(stubs ${out}/imagingC.cpp ${out}/imagingImagesService.cpp)
add_custom_command(
  OUTPUT ${stubs}
  COMMAND ${WSDL2H} -c++17 -L -P -q imaging -o images.h ${CMAKE_CURRENT_SOURCE_DIR}/images.wsdl
          2>generator.log
  COMMAND ${SOAPCPP2} -c++17 -1 -j -S -L -x -w images.h 2>>generator.log
  DEPENDS images.wsdl)

add_library(imaging_stubs STATIC ${stubs})
target_compile_options(imaging_stubs PRIVATE -w -O0 -U_FORTIFY_SOURCE -fno-sanitize=all)
target_include_directories(imaging_stubs SYSTEM PUBLIC ${out})
target_compile_definitions(imaging_stubs PUBLIC WITH_DEFAULT_VIRTUAL)
target_link_libraries(imaging_stubs PUBLIC PkgConfig::GSOAP)

add_executable(image-service service.cpp)
target_link_libraries(image-service PRIVATE imaging_stubs gaards_clients gaards_options)

add_executable(images client.cpp)
target_link_libraries(images PRIVATE gaards_clients gaards_options)
