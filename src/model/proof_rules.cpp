#include "model/proof_rules.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <cmath>

namespace loadstone {

void require_well_formed(const Instance& instance, const Proof& proof) {
  if (!std::isfinite(proof.bound) || proof.bound < 0)
    throw InputError(fmt::format("the certificate's bound is {}, but it must be a number, 0 or more", proof.bound));
  if (std::ssize(proof.prices) != instance.num_jobs()) {
    throw InputError(
        fmt::format("the certificate has {} prices, but there are {} jobs", proof.prices.size(), instance.num_jobs()));
  }
  std::int64_t sum = 0;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const std::int64_t price = proof.prices[job];
    if (price < 0) throw InputError(fmt::format("the price of job '{}' is {}, below 0", instance.job_name(job), price));
    if (price >= kPriceSumLimit - sum) throw InputError("the prices must add up to less than 2^53");
    sum += price;
  }
}

}  // namespace loadstone
