#include "io/realtime/decoded_size.h"

#include "google/protobuf/io/coded_stream.h"

namespace hubline {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::io::CodedInputStream;

constexpr int kDeepestNesting = 100;  // That of Protobuf's own parser.

// A string's own record, or a place in a list that grows by doubling.
constexpr int64_t kBytesPerItem = 48;

// A packed number of one byte can take eight, in such a list.
constexpr int64_t kPackedGrowth = 16;

}  // namespace

int64_t DecodedSize(std::string_view bytes, const Descriptor& type, SizeOfType size_of, int depth) {
  int64_t size = size_of(type);
  while (const std::optional<WireField> wire = TakeField(bytes)) {
    const FieldDescriptor* const field = type.FindFieldByNumber(wire->number);
    if (wire->type != WireType::kBytes) {
      // A field of the wrong wire type is kept as an unknown one.
      const bool has_own_place = field != nullptr && field->is_optional() &&
                                 field->cpp_type() < FieldDescriptor::CPPTYPE_STRING &&
                                 wire->type == WireType::kVarint;
      size += has_own_place ? sizeof(uint64_t) : kBytesPerItem;
    } else if (field != nullptr && field->message_type() != nullptr && depth < kDeepestNesting) {
      size += DecodedSize(wire->content, *field->message_type(), size_of, depth + 1);
    } else {
      const bool packed = field != nullptr && field->is_packable();
      size += kBytesPerItem + std::ssize(wire->content) * (packed ? kPackedGrowth : 1);
    }
  }
  return size;
}

std::optional<WireField> TakeField(std::string_view& bytes) {
  CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()),
                         static_cast<int>(bytes.size()));
  const uint32_t tag = input.ReadTag();
  WireField field{static_cast<int>(tag >> 3), static_cast<WireType>(tag & 7)};
  int length = 0;  // The start and the end of a group have no content of their own.
  uint64_t ignored = 0;
  if (field.type == WireType::kFixed64) length = sizeof(uint64_t);
  if (field.type == WireType::kFixed32) length = sizeof(uint32_t);
  if (field.number == 0 || (field.type == WireType::kVarint && !input.ReadVarint64(&ignored)) ||
      (field.type == WireType::kBytes && !input.ReadVarintSizeAsInt(&length))) {
    return std::nullopt;
  }
  field.content = bytes.substr(input.CurrentPosition(), length);
  field.whole = std::ssize(field.content) == length;
  bytes.remove_prefix(input.CurrentPosition() + field.content.size());
  return field;
}

}  // namespace hubline
