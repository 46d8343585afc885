#include <gmock/gmock.h>
#include <loadstone/loadstone.h>

#include "io/formats/text_grid.h"
#include "io/table/to_instance.h"

namespace loadstone {
namespace {

using testing::ElementsAre;

TEST(ReadingRules, FieldsGiveLimitsByType) {
  const Instance instance =
      parse_instance("job,a,b,mem\nx,1,2,1K\n", "times",
                     {.max_jobs = 3, .max_jobs_by_type = {{"b", 1}}, .capacity = {{"mem", "2K", "b"}, {"mem", "1M"}}});
  EXPECT_EQ(instance.num_types(), 2);
  EXPECT_THAT(instance.rules().max_jobs, ElementsAre(3, 1));
  EXPECT_THAT(instance.rules().resources.at(0).capacity, ElementsAre(1 << 20, 2048));
}

TEST(ReadingRules, AFormatMayStateSetups) {
  TextGrid table({.setups = StatedSetups{{{"y", {"db;1"}}}, {{"db;1", 9}, {"db;1", 4}}}});
  table.state_jobs({"job", "time"});
  table.add_row({"x", "1"}, 1);
  table.add_row({"y", "2"}, 2);
  const auto setup = [&](const ReadOptions& options) {
    return to_instance(table, options, {"record"}).rules().setups.at(0);
  };
  EXPECT_EQ(setup({}).name, "db;1");
  EXPECT_THAT(setup({}).jobs, ElementsAre(1));
  EXPECT_THAT(setup({}).time, ElementsAre(4));
  EXPECT_THAT(setup({.setup_times = "1m"}).time, ElementsAre(60));
  EXPECT_THAT(setup({.speed = {{"p", 1}, {"q", 2}}}).time, ElementsAre(4, 4));
  EXPECT_THAT(setup({.listed_jobs = std::vector<std::string>{"y", "new"}}).jobs, ElementsAre(0));
}

TEST(ReadingRules, AnErrorCarriesItsOptions) {
  try {
    parse_instance("job,a\nx,1\n", "times", {.setup_times = "5"});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), testing::StartsWith("--setup-times needs --setup-by,"));
    EXPECT_THAT(error.options(), ElementsAre("setup-times", "setup-by"));
  }
}

}  // namespace
}  // namespace loadstone
