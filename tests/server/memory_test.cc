// What --label_memory is given, and what it defaults to.

#include <gtest/gtest.h>

#include "server/base/byte_size.h"
#include "server/base/usable_memory.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

TEST(ByteSizeTest, ReadsDecimalAndBinaryUnits) {
  EXPECT_EQ(ParseByteSize("4GB"), 4'000'000'000);
  EXPECT_EQ(ParseByteSize("512MiB"), 512 << 20);
  EXPECT_EQ(ParseByteSize("1.5 gb"), 1'500'000'000);
  EXPECT_EQ(ParseByteSize("2TiB"), int64_t{2} << 40);
  EXPECT_EQ(ParseByteSize("7B"), 7);
}

TEST(ByteSizeTest, RefusesWhatIsAmbiguousOrOutOfRange) {
  for (const char* text :
       {"", "4", "4G", "GB", "-1GB", "1,5GB", "1.2.3GB", "infGB", "4GBs", "9999999TB"}) {
    EXPECT_EQ(ParseByteSize(text), std::nullopt) << text;
  }
}

TEST(ByteSizeTest, WritesFourDigits) {
  EXPECT_EQ(FormatByteSize(4'000'000'000), "4GB");
  EXPECT_EQ(FormatByteSize(512 << 20), "536.9MB");
  EXPECT_EQ(FormatByteSize(0), "0B");
}

class UsableMemoryTest : public testing::Test {
 protected:
  int64_t Usable() const { return UsableMemory(root.path()); }

  ScratchFolder root;
  const int64_t machine = Usable();
};

TEST_F(UsableMemoryTest, IsTheLeastLimitOfAVersion2GroupAndThoseAbove) {
  root.Write("proc/self/cgroup", "0::/pods/server\n");
  root.Write("sys/fs/cgroup/pods/server/memory.max", "max\n");
  EXPECT_EQ(Usable(), machine);
  root.Write("sys/fs/cgroup/pods/memory.max", "3000000\n");
  EXPECT_EQ(Usable(), 3'000'000);
  root.Write("sys/fs/cgroup/pods/server/memory.max", "2000000\n");
  EXPECT_EQ(Usable(), 2'000'000);
}

TEST_F(UsableMemoryTest, FindsAVersion1GroupThatIsMountedAtTheTop) {
  root.Write("proc/self/cgroup", "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n");
  root.Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(Usable(), machine);
  root.Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000000\n");
  EXPECT_EQ(Usable(), 5'000'000);
}

}  // namespace
}  // namespace hubline
