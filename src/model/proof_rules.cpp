#include "model/proof_rules.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

void require_none_or(std::size_t size, std::size_t wanted, const char* what, const char* each) {
  if (size != 0 && size != wanted)
    throw InputError(fmt::format("the certificate has {} {}, but there are {} {}", size, what, wanted, each));
}

void require_sound_rates(const Instance& instance, const Proof& proof) {
  require_none_or(proof.rates.size(), instance.num_types(), "sets of rates", "machine types");
  const auto is_rate = [](double rate) { return std::isfinite(rate) && rate >= 0; };
  for (int type = 0; type < std::ssize(proof.rates); ++type) {
    const ProofRates& rates = proof.rates[type];
    require_none_or(rates.resources.size(), instance.rules().resources.size(), "rates of resources", "resources");
    if (!is_rate(rates.time) || !is_rate(rates.slot) || !std::ranges::all_of(rates.resources, is_rate))
      throw InputError(fmt::format("the rates of '{}' must be numbers, 0 or more", instance.type_name(type)));
  }
}

}  // namespace

void require_well_formed(const Instance& instance, const Proof& proof) {
  if (!std::isfinite(proof.bound) || proof.bound < 0)
    throw InputError(fmt::format("the certificate's bound is {}, but it must be a number, 0 or more", proof.bound));
  if (std::ssize(proof.prices) != instance.num_jobs()) {
    throw InputError(
        fmt::format("the certificate has {} prices, but there are {} jobs", proof.prices.size(), instance.num_jobs()));
  }
  if (!proof.needs_rules && (!proof.rates.empty() || !proof.setup_prices.empty()))
    throw InputError("only a certificate that needs the rules can have rates or prices of setups");
  const std::vector<Setup>& setups = instance.rules().setups;
  require_none_or(proof.setup_prices.size(), setups.size(), "prices of setups", "setups");
  require_sound_rates(instance, proof);
  std::int64_t sum = 0;
  const auto add = [&](std::int64_t price, const char* kind, const auto& name) {
    if (price < 0) throw InputError(fmt::format("the price of {} '{}' is {}, below 0", kind, name(), price));
    if (price >= kPriceSumLimit - sum) throw InputError("the prices must add up to less than 2^53");
    sum += price;
  };
  for (int job = 0; job < instance.num_jobs(); ++job)
    add(proof.prices[job], "job", [&] { return instance.job_name(job); });
  for (std::size_t at = 0; at < proof.setup_prices.size(); ++at)
    add(proof.setup_prices[at], "setup", [&] { return setups[at].name; });
}

}  // namespace loadstone
