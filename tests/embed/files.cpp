#include <iostream>
#include <tollway.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) throw tollway::Error("usage: files INPUT OUTPUT");
  tollway::DesignFile file(argv[1], {.effort = "fast"});
  const tollway::Outcome outcome = file.route();
  for (const std::string& warning : file.save(argv[2])) std::cerr << warning << "\n";
  std::cout << "the " << file.kind() << " is " << nameOf(outcome.status) << "\n";
  return file.check().legal() ? 0 : 1;
} catch (const tollway::Error& error) {
  std::cerr << error.what() << "\n";
  return 2;
}
