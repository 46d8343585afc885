// Prints the answers of `balance` to seeded problems, for compare.py: no command reaches that function.
#include <loadstone/balance.h>

#include <iostream>

#include "base/random.h"

int main() {
  loadstone::Random random(1);
  for (int round = 0; round < 64; ++round) {
    const int parts = 4 + random.below(40);
    const int each = 2 + random.below(7);
    const auto asks = [&](int rule) { return (static_cast<unsigned>(round) >> static_cast<unsigned>(rule)) % 2 == 1; };
    std::vector<double> weights;
    loadstone::BalanceOptions options;
    for (int job = 0; job < parts * each; ++job) {
      weights.push_back(asks(0) ? 1 / (0.05 + random.fraction()) : random.below(50));
      if (asks(1)) options.sizes.push_back((job % each) / 10.0);
      if (asks(2)) options.apart.push_back(job / 2);
      if (asks(3)) options.previous.push_back(random.below(parts));
    }
    if (asks(1)) options.capacity = {((each * (each - 1) / 2) + (asks(4) ? 0 : 2)) / 10.0};  // NOLINT(*-division)
    if (asks(5)) options.max_jobs = {each};
    for (const int part : loadstone::balance(weights, parts, options)) std::cout << part << ' ';
  }
}
