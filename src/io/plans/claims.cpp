#include "io/plans/claims.h"

#include "io/formats/format.h"
#include "io/formats/json/json_tree.h"
#include "io/text/decode.h"
#include "io/text/text.h"
#include "io/text/values/from_chars.h"

namespace loadstone {
namespace {

double claimed_number(const JsonTree::Value& value, const Source& source) {
  double number = 0;
  if (value.kind != JsonTree::Kind::kNumber || number_from_chars(value.text, number).ec != std::errc() ||
      !(number >= 0))
    source.fail(value.line, fmt::format("{} must be a number, 0 or more", quote(value.key)));
  return number;
}

}  // namespace

std::optional<Claims> claims_in(std::string_view bytes, const Source& source) {
  const Source quiet{source.name};  // The reading of the schedule gives the warnings.
  const bool is_marked =
      bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (!is_marked && !trim(bytes).starts_with('{')) return std::nullopt;
  std::string text = decode_text(std::string(bytes), quiet);
  const auto holds = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (!trim(text).starts_with('{') || !holds(kResultFormat) || !holds(R"("rules")")) return std::nullopt;
  const JsonTree tree(std::move(text), quiet);
  const auto member = [&](const JsonTree::Value& parent, std::string_view key) {
    return parent.kind == JsonTree::Kind::kObject ? tree.member(parent, key) : std::nullopt;
  };
  const auto makespan = member(tree.root(), "makespan");
  if (!makespan || !member(tree.root(), "rules")) return std::nullopt;
  Claims claims{claimed_number(*makespan, source)};
  const auto machines = member(tree.root(), "machines");
  if (!machines) return claims;
  for (const JsonTree::Value& machine : tree.children(*machines)) {
    const auto name = member(machine, "name");
    const auto usage = member(machine, "usage");
    if (!name || !usage) continue;
    for (const JsonTree::Value& use : tree.children(*usage))
      claims.usage.push_back({std::string(name->text), std::string(use.key), claimed_number(use, source)});
  }
  return claims;
}

}  // namespace loadstone
