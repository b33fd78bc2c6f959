#include "server/realtime/decoded_size.h"

#include "google/protobuf/io/coded_stream.h"

namespace hubline {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::io::CodedInputStream;

enum class WireType : uint8_t { kVarint = 0, kFixed64 = 1, kBytes = 2, kFixed32 = 5 };

constexpr int kDeepestNesting = 100;  // That of Protobuf's own parser.

// A string's own record, or a place in a list that grows by doubling.
constexpr int64_t kBytesPerItem = 48;

// A packed number of one byte can take eight, in such a list.
constexpr int64_t kPackedGrowth = 16;

bool SkipScalar(CodedInputStream& input, WireType wire_type) {
  uint64_t ignored = 0;
  if (wire_type == WireType::kVarint) return input.ReadVarint64(&ignored);
  if (wire_type == WireType::kFixed64) return input.Skip(sizeof(uint64_t));
  // The start and the end of a group have no content of their own.
  return wire_type != WireType::kFixed32 || input.Skip(sizeof(uint32_t));
}

int64_t SizeOfFields(std::string_view bytes, const Descriptor& type, SizeOfType size_of,
                     int depth) {
  CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()),
                         static_cast<int>(bytes.size()));
  int64_t size = size_of(type);
  while (const uint32_t tag = input.ReadTag()) {
    const auto wire_type = static_cast<WireType>(tag & 7);
    const FieldDescriptor* const field = type.FindFieldByNumber(static_cast<int>(tag >> 3));
    if (wire_type != WireType::kBytes) {
      if (!SkipScalar(input, wire_type)) break;
      // A field of the wrong wire type is kept as an unknown one.
      const bool has_own_place = field != nullptr && field->is_optional() &&
                                 field->cpp_type() < FieldDescriptor::CPPTYPE_STRING &&
                                 wire_type == WireType::kVarint;
      size += has_own_place ? sizeof(uint64_t) : kBytesPerItem;
      continue;
    }
    int length = 0;
    if (!input.ReadVarintSizeAsInt(&length)) break;
    const std::string_view content = bytes.substr(input.CurrentPosition(), length);
    if (field != nullptr && field->message_type() != nullptr && depth < kDeepestNesting) {
      size += SizeOfFields(content, *field->message_type(), size_of, depth + 1);
    } else {
      const bool packed = field != nullptr && field->is_packable();
      size += kBytesPerItem + std::ssize(content) * (packed ? kPackedGrowth : 1);
    }
    if (!input.Skip(length)) break;
  }
  return size;
}

}  // namespace

int64_t DecodedSize(std::string_view bytes, const Descriptor& type, SizeOfType size_of) {
  return SizeOfFields(bytes, type, size_of, 0);
}

}  // namespace hubline
