// What depends on the operating system: control groups, and the owners and links of outputs.
#include <gtest/gtest.h>
#include <loadstone/loadstone.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "base/cpu_quota.h"
#include "io/text/source.h"

namespace loadstone {
namespace {

class InAFolder : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directory(root); }
  void TearDown() override { std::filesystem::remove_all(root); }

  void put(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  void put_v1_quota(const std::string& group, int quota) const {
    put("sys/fs/cgroup/" + group + "/cpu.cfs_quota_us", std::to_string(quota) + "\n");
    put("sys/fs/cgroup/" + group + "/cpu.cfs_period_us", "100000\n");
  }
  void write_plan(const std::string& name) const {
    check_output_path(root / name);
    write_result(root / name, instance, result);
  }
  [[nodiscard]] bool holds_plan(const std::string& name) const {
    return read_bytes(root / name) == to_csv(instance, result);
  }
  [[nodiscard]] uid_t owner_of(const std::string& name) const {
    struct stat status{};
    stat((root / name).c_str(), &status);
    return status.st_uid;
  }

  std::filesystem::path root =
      std::filesystem::temp_directory_path() / ("loadstone-" + std::to_string(std::random_device()()));
  Instance instance = Instance::from_matrix(1, 1, {3});
  Result result = solve(instance, {});
};

TEST_F(InAFolder, AContainerSeesItsQuotaUnderCgroupV1) {
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  put("proc/self/cgroup", "5:cpuset:/docker/a\n4:cpu,cpuacct:/docker/a\n0::/\n");
  put_v1_quota("cpu,cpuacct", -1);
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  put_v1_quota("cpu,cpuacct", 150'000);
  EXPECT_EQ(cpu_quota(root), 1.5);
}

TEST_F(InAFolder, TheTightestQuotaAboveTheGroupCounts) {
  put("proc/self/cgroup", "4:cpuacct,cpu:/batch/job\n");
  put_v1_quota("cpu/batch", 200'000);
  put_v1_quota("cpu/batch/job", 800'000);
  put_v1_quota("cpu/other", 100'000);
  EXPECT_EQ(cpu_quota(root), 2);
  put("proc/self/cgroup", "0::/a.slice/b.service\n");
  put("sys/fs/cgroup/a.slice/cpu.max", "300000 100000\n");
  put("sys/fs/cgroup/a.slice/b.service/cpu.max", "max 100000\n");
  EXPECT_EQ(cpu_quota(root), 3);
}

TEST_F(InAFolder, AnOutputKeepsItsLinks) {
  std::filesystem::create_symlink("next.csv", root / "link.csv");
  std::filesystem::create_symlink("new.csv", root / "next.csv");
  write_plan("link.csv");
  EXPECT_TRUE(std::filesystem::is_symlink(root / "link.csv"));
  EXPECT_TRUE(holds_plan("new.csv"));

  put("old.csv", std::string(1000, 'x'));
  std::filesystem::create_hard_link(root / "old.csv", root / "twin.csv");
  write_plan("old.csv");
  EXPECT_TRUE(holds_plan("twin.csv"));

  std::filesystem::create_symlink("loop.csv", root / "loop.csv");
  std::filesystem::create_symlink("nowhere/new.csv", root / "lost.csv");
  EXPECT_THROW(write_plan("loop.csv"), InputError);
  EXPECT_THROW(write_plan("lost.csv"), InputError);
}

TEST_F(InAFolder, AnOutputKeepsItsOwner) {
  constexpr uid_t kOwner = 12345;
  put("plan.csv", "old");
  if (chown((root / "plan.csv").c_str(), kOwner, kOwner) != 0) GTEST_SKIP() << "only root can give a file away";
  write_plan("plan.csv");
  EXPECT_EQ(owner_of("plan.csv"), kOwner);

  // A third user can write the file but not give one away, whether or not the folder is open to them.
  chmod((root / "plan.csv").c_str(), 0666);
  for (const mode_t folder_mode : {0777, 0755}) {
    chmod(root.c_str(), folder_mode);
    put("plan.csv", "old");
    ASSERT_EQ(seteuid(kOwner + 1), 0);
    EXPECT_NO_THROW(write_plan("plan.csv"));
    ASSERT_EQ(seteuid(0), 0);
    EXPECT_TRUE(holds_plan("plan.csv"));
    EXPECT_EQ(owner_of("plan.csv"), kOwner);
  }
}

}  // namespace
}  // namespace loadstone
