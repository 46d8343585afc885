// A certificate, from JSON to a price for each job.
#include <loadstone/read.h>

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

JsonTree::Value proof_member(const JsonTree& tree, std::string_view key, const Source& source) {
  std::optional<JsonTree::Value> found;
  for (const JsonTree::Value& member : tree.children(tree.root())) {
    if (member.key != key) continue;
    if (found) source.fail(member.line, fmt::format("{} is repeated from line {}", quote(key), found->line));
    found = member;
  }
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

std::vector<std::int64_t> proof_prices(const Instance& instance, const JsonTree& tree, const Source& source) {
  const JsonTree::Value listed = proof_member(tree, "prices", source);
  if (listed.kind != JsonTree::Kind::kObject)
    source.fail(listed.line, R"('prices' must be an object such as {"job": 1})");
  NameLookup jobs(instance.num_jobs(), [&](int job) { return instance.job_name(job); });
  std::vector<std::int64_t> prices(instance.num_jobs());
  std::vector<std::size_t> line_of(instance.num_jobs());
  for (const JsonTree::Value& entry : tree.children(listed)) {
    // Only the very name will do, so that every checker reads the same prices.
    const int job = jobs.find(entry.key);
    if (job == NameLookup::kAbsent || instance.job_name(job) != entry.key)
      source.fail(entry.line, fmt::format("there is no job {}{}", quote(entry.key), jobs.hint(entry.key)));
    if (const std::size_t first = std::exchange(line_of[job], entry.line); first != 0)
      source.fail(entry.line, fmt::format("job {} is repeated from line {}", quote(entry.key), first));
    const auto price = proof_number<std::int64_t>(entry);
    if (!price) {
      source.fail(entry.line,
                  fmt::format("the price of job {} must be a whole number from 0, below 2^53", quote(entry.key)));
    }
    prices[job] = *price;
  }
  return prices;
}

}  // namespace

Proof parse_proof(const Instance& instance, std::string bytes, const std::string& source) {
  const Source from{source};
  const JsonTree tree(decode_text(std::move(bytes), from), from, JsonTree::Keys::kAsWritten);
  if (tree.root().kind != JsonTree::Kind::kObject)
    from.fail(0, fmt::format("a certificate ('{}') is a JSON object", kProofFormat));
  if (const JsonTree::Value format = proof_member(tree, "format", from); format.text != kProofFormat)
    from.fail(format.line,
              fmt::format("the format is {}, but a certificate's is '{}'", quote(format.text), kProofFormat));
  const JsonTree::Value written = proof_member(tree, "bound", from);
  const auto bound = proof_number<double>(written);
  if (!bound) from.fail(written.line, "'bound' must be a number, 0 or more");
  Proof proof{*bound, proof_prices(instance, tree, from)};
  from.blame(0, [&] { require_well_formed(instance, proof); });
  return proof;
}

Proof read_proof(const Instance& instance, const std::filesystem::path& path) {
  return parse_proof(instance, read_bytes(path), source_name(path));
}

}  // namespace loadstone
