#include <loadstone/loadstone.h>

#include <iostream>

int main(int argc, char** argv) {
  try {
    const loadstone::Instance instance = loadstone::read_instance(argc > 1 ? argv[1] : "times.csv");
    loadstone::Options options;
    options.time_limit_seconds = 2;
    const loadstone::Result result = loadstone::solve(instance, options);
    std::cout << "Makespan " << result.makespan << ", and none is below " << result.lower_bound << '\n';
  } catch (const loadstone::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
