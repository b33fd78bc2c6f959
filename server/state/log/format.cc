#include "server/state/log/format.h"

#include <zlib.h>

#include <optional>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

constexpr std::string_view kLogMagic = "HUBLDLOG";
constexpr uint32_t kLogVersion = 1;

// The header and each frame's head are 20 bytes of fields, and then their checksum.
constexpr size_t kFieldBytes = 20;
constexpr size_t kHeadBytes = kFieldBytes + sizeof(uint32_t);
static_assert(kHeadBytes == kEndMarkBytes);

template <typename Number>
std::string LittleEndian(Number value) {
  std::string bytes(sizeof value, '\0');
  for (size_t i = 0; i < sizeof value; ++i) bytes[i] = static_cast<char>(value >> (8 * i));
  return bytes;
}

template <typename Number>
Number NumberAt(std::string_view bytes, size_t offset) {
  Number value = 0;
  for (size_t i = 0; i < sizeof value; ++i) {
    value |= Number{static_cast<uint8_t>(bytes[offset + i])} << (8 * i);
  }
  return value;
}

uint32_t Checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

uint32_t HeadChecksum(std::string_view fields, uint64_t offset) {
  return Checksum(std::string(fields) + LittleEndian(offset));
}

absl::Status DamageAt(uint64_t offset, const char* cause) {
  return absl::DataLossError(absl::StrCat("is damaged at offset ", offset, ": ", cause));
}

absl::Status CheckLogHeader(std::string_view bytes) {
  if (bytes.size() < kHeadBytes) return DamageAt(0, "it is shorter than its header");
  if (!bytes.starts_with(kLogMagic)) return DamageAt(0, "it does not start as a delay log does");
  const auto version = NumberAt<uint32_t>(bytes, 8);
  if (NumberAt<uint32_t>(bytes, kFieldBytes) != Checksum(bytes.substr(0, kFieldBytes)) ||
      version == 0) {
    return DamageAt(0, "its header is not intact");
  }
  if (version > kLogVersion) {
    return absl::FailedPreconditionError(
        absl::StrCat("has format version ", version, ", and this program reads up to version ",
                     kLogVersion, ". Use the newer Hubline that wrote it"));
  }
  return absl::OkStatus();
}

// False unless the records fill the payload exactly.
bool SplitRecords(std::string_view payload, std::vector<std::string_view>& records) {
  while (payload.size() >= sizeof(uint64_t)) {
    const auto length = NumberAt<uint64_t>(payload, 0);
    payload.remove_prefix(sizeof length);
    if (length > payload.size()) return false;
    records.push_back(payload.substr(0, length));
    payload.remove_prefix(length);
  }
  return payload.empty();
}

// Finds frames in a file whose header is intact. No offset may lie past the end of the file.
class FrameReader {
 public:
  explicit FrameReader(std::string_view bytes) : bytes_(bytes), file_id_(bytes.substr(12, 8)) {}

  uint64_t file_id() const { return NumberAt<uint64_t>(file_id_, 0); }

  // Nothing unless a whole and intact frame starts here.
  std::optional<std::string_view> PayloadAt(size_t offset) const {
    if (!HasHeadAt(offset) || LengthAt(offset) > BytesAfterHead(offset)) return std::nullopt;
    const std::string_view payload = bytes_.substr(offset + kHeadBytes, LengthAt(offset));
    if (Checksum(payload) != NumberAt<uint32_t>(bytes_, offset + 16)) return std::nullopt;
    return payload;
  }

  // A frame is synced before anything is written after it. So if later bytes exist, a bad frame is
  // damage, and not a torn write.
  bool WasWrittenBeyond(size_t offset) const {
    if (HasHeadAt(offset) && LengthAt(offset) > 0) return LengthAt(offset) < BytesAfterHead(offset);
    while ((offset = bytes_.find(file_id_, offset + 1)) != std::string_view::npos) {
      if (HasHeadAt(offset)) return true;
    }
    return false;
  }

 private:
  bool HasHeadAt(size_t offset) const {
    const std::string_view head = bytes_.substr(offset, kHeadBytes);
    return head.size() == kHeadBytes && head.starts_with(file_id_) &&
           NumberAt<uint32_t>(head, kFieldBytes) ==
               HeadChecksum(head.substr(0, kFieldBytes), offset);
  }

  uint64_t LengthAt(size_t offset) const { return NumberAt<uint64_t>(bytes_, offset + 8); }
  uint64_t BytesAfterHead(size_t offset) const { return bytes_.size() - offset - kHeadBytes; }

  std::string_view bytes_;
  std::string_view file_id_;
};

}  // namespace

std::string EncodeLogHeader(uint64_t file_id) {
  const std::string fields =
      std::string(kLogMagic) + LittleEndian(kLogVersion) + LittleEndian(file_id);
  return fields + LittleEndian(Checksum(fields));
}

std::string EncodeFrame(uint64_t file_id, uint64_t offset,
                        std::span<const std::string_view> records) {
  std::string frame(kHeadBytes, '\0');
  for (const std::string_view record : records) {
    frame += LittleEndian<uint64_t>(record.size());
    frame += record;
  }
  const std::string_view payload = std::string_view(frame).substr(kHeadBytes);
  const std::string fields = LittleEndian(file_id) + LittleEndian<uint64_t>(payload.size()) +
                             LittleEndian(Checksum(payload));
  frame.replace(0, kHeadBytes, fields + LittleEndian(HeadChecksum(fields, offset)));
  return frame;
}

absl::StatusOr<LogContents> ParseLog(std::string_view bytes) {
  RETURN_IF_ERROR(CheckLogHeader(bytes));
  const FrameReader reader(bytes);
  LogContents log{.file_id = reader.file_id(), .end = kHeadBytes};

  // A file gets its name only once its checkpoint is synced, so that frame is never torn.
  std::optional<std::string_view> payload = reader.PayloadAt(log.end);
  if (!payload) return DamageAt(log.end, "its checkpoint is not intact");
  log.checkpoint_end = log.end + kHeadBytes + payload->size();
  do {
    if (!SplitRecords(*payload, log.records)) {
      return DamageAt(log.end, "a frame does not hold whole records");
    }
    log.end += kHeadBytes + payload->size();
    payload = reader.PayloadAt(log.end);
  } while (payload && !payload->empty());

  if (reader.WasWrittenBeyond(log.end)) {
    return DamageAt(log.end, "a frame that was once complete is not intact");
  }
  log.marked = payload.has_value();
  log.torn_bytes = bytes.size() - log.end - (log.marked ? kEndMarkBytes : 0);
  return log;
}

}  // namespace hubline
