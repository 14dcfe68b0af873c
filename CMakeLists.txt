cmake_minimum_required(VERSION 3.16)
project(lsf_ldws)

option(MESSAGES_ONLY "Build only msg/, for Python code that is used where it lies" OFF)
option(UNITY_CPP "Compile each C++ type support as one file, which is quicker" OFF)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB messages RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg)
rosidl_generate_interfaces(${PROJECT_NAME} ${messages} DEPENDENCIES std_msgs)
ament_export_dependencies(rosidl_default_runtime)

# Not CMAKE_UNITY_BUILD: the other libraries' generated files clash when joined.
foreach(support cpp fastrtps_c fastrtps_cpp)
  set(library ${PROJECT_NAME}__rosidl_typesupport_${support})
  if(UNITY_CPP AND TARGET ${library})
    set_target_properties(${library} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
endforeach()

# CMake refuses to export an include folder under the source, where ./run keeps its NumPy.
set(bindings ${PROJECT_NAME}__rosidl_generator_py)
if(TARGET ${bindings})
  get_target_property(folders ${bindings} INTERFACE_INCLUDE_DIRECTORIES)
  foreach(folder IN LISTS folders)
    string(FIND "${folder}" "${CMAKE_CURRENT_SOURCE_DIR}/" position)
    if(position EQUAL 0)
      list(REMOVE_ITEM folders "${folder}")
      set_target_properties(${bindings} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
    endif()
  endforeach()
endif()

if(NOT MESSAGES_ONLY)
  foreach(package
      lsf_ldws_common lsf_control ldws_monitor vehicle_bridge driver_display
      lsf_ldws_setup vehicle_doctor proving_ground bag_player)
    ament_python_install_package(${package})
  endforeach()

  file(GLOB executables LIST_DIRECTORIES false CONFIGURE_DEPENDS scripts/*)
  install(PROGRAMS ${executables} DESTINATION lib/${PROJECT_NAME})
  install(PROGRAMS scripts/lsf-ldws DESTINATION bin)
  install(DIRECTORY config launch resource DESTINATION share/${PROJECT_NAME}
    PATTERN __pycache__ EXCLUDE)

  if(BUILD_TESTING)
    # Not ament_add_pytest_test, which the Kilted wheels lack.
    set(results "${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/pytest.xunit.xml")
    ament_add_test(pytest
      COMMAND "${Python3_EXECUTABLE}" -B -m pytest "${CMAKE_CURRENT_SOURCE_DIR}/test"
        -p no:cacheprovider "--junit-xml=${results}"
      RESULT_FILE "${results}"
      WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}"
      TIMEOUT 1800)
  endif()
endif()

ament_package()
