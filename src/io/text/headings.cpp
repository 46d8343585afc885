#include "io/text/headings.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <string>
#include <utility>

#include "io/text/text.h"

namespace loadstone {
namespace {

using WordList = std::pair<Heading, std::string_view>;

// Each list starts and ends with a space.
constexpr std::array kWords{
    WordList{Heading::kJob,
             " job task test testcase testfile order workorder item workload operation activity model file sample "
             "salesorder purchaseorder productionorder partnumber partno sku "
             "auftrag tâche tache tarea jobmachine jobsmachine taskmachine "},
    WordList{Heading::kLabel, " id name index idx no nr num number label key row "},
    WordList{Heading::kMachine,
             " machine machinetype resource worker runner node host server gpu gputype device processor agent "
             "station workstation workcenter shard accelerator assignedto assignedmachine assignment variable "
             "maschine máquina maquina "},
    WordList{Heading::kTime,
             " time duration processingtime proctime runtime runningtime executiontime exectime walltime elapsed "
             "second sec minute hour ms cost value p pij dauer zeit durée duree tiempo "},
    WordList{Heading::kNote, " note remark comment description owner status "},
    WordList{Heading::kProperty,
             " qty quantity count amount size weight price priority due duedate deadline release releasedate retries "
             "attempt menge "},
    WordList{Heading::kTotal, " total sum grandtotal subtotal rowtotal columntotal totaltime summe gesamt somme suma "},
    WordList{Heading::kStatistic, " average avg mean median min max minimum maximum "}};

constexpr std::array<std::string_view, 8> kEndings{"", "s", "id", "name", "no", "nr", "number", "index"};
constexpr std::array<std::string_view, 11> kUnits{"s",    "sec",     "secs", "seconds", "ms",       "min",
                                                  "mins", "minutes", "h",    "hours",   "inseconds"};

Heading look_up(std::string_view word, std::string_view ending) {
  if (word.size() <= ending.size() || !word.ends_with(ending)) return Heading::kOther;
  const std::string sought = " " + std::string(word.substr(0, word.size() - ending.size())) + " ";
  for (const auto& [heading, words] : kWords) {
    if (words.find(sought) != std::string_view::npos) return heading;
  }
  return Heading::kOther;
}

}  // namespace

Heading heading_of(std::string_view cell) {
  constexpr std::size_t kLongestHeading = 40;
  if (cell.empty() || cell.starts_with("Unnamed: ")) return Heading::kBlank;
  if (cell == "#") return Heading::kLabel;
  if (cell.size() > kLongestHeading) return Heading::kOther;
  std::string word = lowercase(cell.substr(0, cell.find_first_of("([")));
  std::erase_if(word,
                [](char letter) { return std::string_view(" _-./\\:#*").find(letter) != std::string_view::npos; });
  for (const std::string_view ending : kEndings) {
    if (const Heading heading = look_up(word, ending); heading != Heading::kOther) return heading;
  }
  for (const std::string_view unit : kUnits) {
    if (const Heading heading = look_up(word, unit); heading == Heading::kTime || heading == Heading::kTotal)
      return heading;
  }
  return Heading::kOther;
}

bool heads_the_time(std::string_view cell) { return cell.size() > 2 && heading_of(cell) == Heading::kTime; }

bool is_named_total(std::string_view name) {
  constexpr std::size_t kLongestTotal = 20;
  if (name.size() < 3 || name.size() > kLongestTotal) return false;
  const std::string start = lowercase(name.substr(0, 2));
  return std::string_view("to su so gr ge ro co").find(start) != std::string_view::npos &&
         heading_of(name) == Heading::kTotal;
}

bool looks_like_identifiers(const std::vector<std::string>& cells) {
  constexpr std::size_t kFewestConsecutive = 3;
  constexpr std::size_t kFewestRising = 7;
  std::vector<std::uint64_t> numbers;
  for (const std::string& cell : cells) {
    const auto [end, fault] = std::from_chars(cell.data(), cell.data() + cell.size(), numbers.emplace_back());
    if (fault != std::errc() || end != cell.data() + cell.size()) return false;
  }
  if (numbers.size() < kFewestConsecutive || std::ranges::adjacent_find(numbers, std::greater_equal{}) != numbers.end())
    return false;
  return numbers.size() >= kFewestRising || numbers.back() - numbers.front() + 1 == numbers.size();
}

}  // namespace loadstone
