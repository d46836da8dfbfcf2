target_link_libraries(${target} PUBLIC nlohmann_json::nlohmann_json PRIVATE Boost::iostreams ZLIB::ZLIB LibLZMA::LibLZMA)
