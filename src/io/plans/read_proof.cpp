// A certificate, from JSON to lists in the order of the instance.
#include <loadstone/read.h>

#include <functional>
#include <optional>
#include <utility>

#include "io/formats/json/json_tree.h"
#include "io/text/decode.h"
#include "io/text/name_lookup.h"
#include "io/text/text.h"
#include "io/text/values/from_chars.h"
#include "model/proof_rules.h"

namespace loadstone {
namespace {

std::optional<JsonTree::Value> optional_proof_member(const JsonTree& tree, std::string_view key, const Source& source) {
  std::optional<JsonTree::Value> found;
  for (const JsonTree::Value& member : tree.children(tree.root())) {
    if (member.key != key) continue;
    if (found) source.fail(member.line, fmt::format("{} is repeated from line {}", quote(key), found->line));
    found = member;
  }
  return found;
}

JsonTree::Value proof_member(const JsonTree& tree, std::string_view key, const Source& source) {
  const std::optional<JsonTree::Value> found = optional_proof_member(tree, key, source);
  if (!found) source.fail(0, fmt::format("a certificate ('{}') needs {}", kProofFormat, quote(key)));
  return *found;
}

template <typename Number>
std::optional<Number> proof_number(const JsonTree::Value& value) {
  Number number{};
  const char* end = value.text.data() + value.text.size();
  const auto [stop, error] = number_from_chars(value.text, number);
  const bool is_valid = value.kind == JsonTree::Kind::kNumber && stop == end && error == std::errc() && number >= 0;
  return is_valid ? std::optional(number) : std::nullopt;
}

/// The jobs, setups, types or resources that the keys of an object may name.
struct ProofKeys {
  std::string_view kind;
  std::size_t count;
  std::function<std::string(int)> name_of;
};

void for_each_named(const JsonTree& tree, const JsonTree::Value& object, const ProofKeys& keys, const Source& source,
                    const std::function<void(int, const JsonTree::Value&)>& visit) {
  if (object.kind != JsonTree::Kind::kObject)
    source.fail(object.line,
                fmt::format(R"({} must be an object such as {{"{}": ...}})", quote(object.key), keys.kind));
  NameLookup names(static_cast<int>(keys.count), keys.name_of);
  std::vector<std::size_t> line_of(keys.count);
  for (const JsonTree::Value& entry : tree.children(object)) {
    // Only the very name will do, so that every checker reads the same prices.
    const int at = names.find(entry.key);
    if (at == NameLookup::kAbsent || keys.name_of(at) != entry.key)
      source.fail(entry.line, fmt::format("there is no {} {}{}", keys.kind, quote(entry.key), names.hint(entry.key)));
    if (const std::size_t first = std::exchange(line_of[at], entry.line); first != 0)
      source.fail(entry.line, fmt::format("{} {} is repeated from line {}", keys.kind, quote(entry.key), first));
    visit(at, entry);
  }
}

std::vector<std::int64_t> proof_prices(const JsonTree& tree, const JsonTree::Value& listed, const ProofKeys& keys,
                                       const Source& source) {
  std::vector<std::int64_t> prices(keys.count);
  for_each_named(tree, listed, keys, source, [&](int at, const JsonTree::Value& entry) {
    const auto price = proof_number<std::int64_t>(entry);
    if (!price) {
      source.fail(entry.line, fmt::format("the price of {} {} must be a whole number from 0, below 2^53", keys.kind,
                                          quote(entry.key)));
    }
    prices[at] = *price;
  });
  return prices;
}

ProofRates proof_rates(const Instance& instance, const JsonTree& tree, const JsonTree::Value& listed,
                       const Source& source) {
  const std::vector<Resource>& resources = instance.rules().resources;
  const auto rate_of = [&](const JsonTree::Value& entry) {
    const auto rate = proof_number<double>(entry);
    if (!rate) source.fail(entry.line, fmt::format("the rate of {} must be a number, 0 or more", quote(entry.key)));
    return *rate;
  };
  ProofRates rates{.resources = std::vector<double>(resources.size())};
  const std::vector<std::string> fields{"time", "slot", "resources"};
  const ProofKeys of_fields{"rate", fields.size(), [&](int at) { return fields[at]; }};
  const ProofKeys of_resources{"resource", resources.size(), [&](int at) { return resources[at].name; }};
  for_each_named(tree, listed, of_fields, source, [&](int /*field*/, const JsonTree::Value& entry) {
    if (entry.key == "resources") {
      for_each_named(tree, entry, of_resources, source,
                     [&](int at, const JsonTree::Value& one) { rates.resources[at] = rate_of(one); });
    } else {
      (entry.key == "time" ? rates.time : rates.slot) = rate_of(entry);
    }
  });
  return rates;
}

void read_ruled_fields(const Instance& instance, const JsonTree& tree, const Source& source, Proof& proof) {
  const std::vector<Setup>& setups = instance.rules().setups;
  if (const auto listed = optional_proof_member(tree, "setup_prices", source))
    proof.setup_prices =
        proof_prices(tree, *listed, {"setup", setups.size(), [&](int at) { return setups[at].name; }}, source);
  const auto listed = optional_proof_member(tree, "rates", source);
  if (!listed) return;
  proof.rates.resize(instance.num_types());
  const ProofKeys types{"machine type", proof.rates.size(), [&](int type) { return instance.type_name(type); }};
  for_each_named(tree, *listed, types, source, [&](int type, const JsonTree::Value& entry) {
    proof.rates[type] = proof_rates(instance, tree, entry, source);
  });
}

}  // namespace

Proof parse_proof(const Instance& instance, std::string bytes, const std::string& source) {
  const Source from{source};
  const JsonTree tree(decode_text(std::move(bytes), from), from, JsonTree::Keys::kAsWritten);
  if (tree.root().kind != JsonTree::Kind::kObject)
    from.fail(0, fmt::format("a certificate ('{}') is a JSON object", kProofFormat));
  const JsonTree::Value format = proof_member(tree, "format", from);
  if (format.text != kProofFormat && format.text != kRuledProofFormat) {
    from.fail(format.line, fmt::format("the format is {}, but a certificate's is '{}' or '{}'", quote(format.text),
                                       kProofFormat, kRuledProofFormat));
  }
  const JsonTree::Value written = proof_member(tree, "bound", from);
  const auto bound = proof_number<double>(written);
  if (!bound) from.fail(written.line, "'bound' must be a number, 0 or more");
  const ProofKeys jobs{"job", static_cast<std::size_t>(instance.num_jobs()),
                       [&](int job) { return instance.job_name(job); }};
  Proof proof{*bound, proof_prices(tree, proof_member(tree, "prices", from), jobs, from),
              format.text == kRuledProofFormat};
  if (proof.needs_rules) read_ruled_fields(instance, tree, from, proof);
  from.blame(0, [&] { require_well_formed(instance, proof); });
  return proof;
}

Proof read_proof(const Instance& instance, const std::filesystem::path& path) {
  return parse_proof(instance, read_bytes(path), source_name(path));
}

}  // namespace loadstone
