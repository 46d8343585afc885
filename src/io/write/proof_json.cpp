#include <fmt/format.h>
#include <fmt/ranges.h>
#include <loadstone/write.h>

#include <iterator>

#include "io/write/notes.h"
#include "io/write/writing.h"
#include "model/proof_rules.h"

namespace loadstone {
namespace {

template <typename Name>
std::string prices_json(const std::vector<std::int64_t>& prices, const Name& name_of) {
  std::string json;
  for (int at = 0; at < std::ssize(prices); ++at) {
    if (prices[at] == 0) continue;
    fmt::format_to(std::back_inserter(json), "{}\n    {}: {}", json.empty() ? "" : ",", json_string(name_of(at)),
                   prices[at]);
  }
  return json.empty() ? "{}" : "{" + json + "\n  }";
}

std::string rates_json(const Instance& instance, const Proof& proof) {
  std::vector<std::string> types;
  for (int type = 0; type < std::ssize(proof.rates); ++type) {
    const ProofRates& rates = proof.rates[type];
    std::vector<std::string> resources(rates.resources.size());
    for (std::size_t at = 0; at < resources.size(); ++at)
      resources[at] = fmt::format("{}: {}", json_string(instance.rules().resources[at].name), rates.resources[at]);
    types.push_back(fmt::format(R"({}: {{"time": {}, "slot": {}, "resources": {{{}}}}})",
                                json_string(instance.type_name(type)), rates.time, rates.slot,
                                fmt::join(resources, ", ")));
  }
  return fmt::format("{{\n    {}\n  }}", fmt::join(types, ",\n    "));
}

}  // namespace

std::string proof_to_json(const Instance& instance, const Proof& proof) {
  require_well_formed(instance, proof);
  std::string json = fmt::format("{{\n  \"format\": \"{}\",\n  \"bound\": {}",
                                 proof.needs_rules ? kRuledProofFormat : kProofFormat, proof.bound);
  const auto add = [&](std::string_view key, const std::string& value) {
    json += fmt::format(",\n  \"{}\": {}", key, value);
  };
  if (instance.has_estimates()) add("estimate_note", json_string(estimate_caveat(instance)));
  add("prices", prices_json(proof.prices, [&](int job) { return instance.job_name(job); }));
  if (!proof.setup_prices.empty())
    add("setup_prices",
        prices_json(proof.setup_prices, [&](int setup) { return instance.rules().setups[setup].name; }));
  if (!proof.rates.empty()) add("rates", rates_json(instance, proof));
  return json + "\n}\n";
}

}  // namespace loadstone
