find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit-tests ${sources})
gaards_compile(unit-tests)
# Optimising tests would cost far more time than it saves.
target_compile_options(unit-tests PRIVATE -O0 -U_FORTIFY_SOURCE)
target_link_libraries(unit-tests PRIVATE gaards_services GTest::gmock rapidcheck)

add_executable(validate-xml system/validate_xml.cpp)
target_link_libraries(validate-xml PRIVATE gaards_gsi gaards_options)

add_executable(verify-message system/verify_message.cpp)
target_link_libraries(verify-message PRIVATE gaards_gsi gaards_options)

file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
add_executable(bench ${sources})
gaards_compile(bench)
target_link_libraries(bench PRIVATE gaards_services)

# Other trees have it too, so that the linter knows how it is compiled.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp)
add_executable(fuzz EXCLUDE_FROM_ALL ${sources})
gaards_compile(fuzz)
target_link_libraries(fuzz PRIVATE gaards_services)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
