// Opens each input as a log file: once as it is, and once with its checksums put right, so that
// mutations get past them.
#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

#include "tests/delay_log/fake_disk.h"
#include "tests/delay_log/list_keeper.h"
#include "tests/fuzz/require.h"

namespace hubline {
namespace {

constexpr size_t kHead = 24;

std::string BytesOf(uint64_t number, size_t count) {
  std::string bytes;
  for (; bytes.size() < count; number >>= 8) bytes += static_cast<char>(number);
  return bytes;
}

std::string CrcOf(const std::string& bytes) {
  return BytesOf(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()), 4);
}

// Follows docs/delay_log.md, and shares no code with the reader.
std::string WithRightChecksums(std::string file) {
  if (file.size() < kHead) return file;
  file.replace(20, 4, CrcOf(file.substr(0, 20)));
  for (size_t frame = kHead; frame + kHead <= file.size();) {
    uint64_t length = 0;
    for (size_t i = 16; i-- > 8;) length = length << 8 | static_cast<uint8_t>(file[frame + i]);
    file.replace(frame, 8, file.substr(12, 8));
    file.replace(frame + 16, 4, CrcOf(file.substr(frame + kHead, length)));
    file.replace(frame + 20, 4, CrcOf(file.substr(frame, 20) + BytesOf(frame, 8)));
    frame += kHead + std::min<uint64_t>(length, file.size());
  }
  return file;
}

void CheckFlippedBit(FakeDisk& disk, size_t choice, const Records& records) {
  std::string file = disk.Content(kLogPath);
  char& byte = file[choice / 8 % file.size()];
  byte = static_cast<char>(byte ^ (1 << choice % 8));
  disk.Put(kLogPath, file);
  ListKeeper keeper(disk);
  Require(absl::IsDataLoss(keeper.opened) || keeper.records == records,
          "a flipped bit is refused or harmless");
}

void CheckLogFile(const std::string& file) {
  FakeDisk disk;
  disk.Put(kLogPath, file);
  ListKeeper first(disk, CompactOften());
  if (!first.opened.ok()) {
    Require(absl::IsDataLoss(first.opened) || absl::IsFailedPrecondition(first.opened),
            "a refusal is for damage or a newer format");
    Require(first.records.empty(), "a refused log applies nothing");
    Require(disk.Content(kLogPath) == file, "a refused log is left as it was");
    return;
  }
  Require(first.log->status().bytes >= file.size() || first.warnings.size() == 1,
          "no byte is dropped without a warning");
  Require(first.Add("one more").ok(), "a log that opens takes a record");
  ListKeeper second(disk);
  Require(second.opened.ok() && second.warnings.empty(), "the log is then whole");
  Require(second.records == first.records, "a replay gives the same records");
  CheckFlippedBit(disk, std::hash<std::string>()(file), first.records);
}

}  // namespace
}  // namespace hubline

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string file(data, data + size);
  hubline::CheckLogFile(file);
  hubline::CheckLogFile(hubline::WithRightChecksums(file));
  return 0;
}
