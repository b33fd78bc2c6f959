// What a Protobuf message would take in memory, from its bytes and without decoding it. Two bytes
// on the wire can become a hundred, so its length alone says little.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "google/protobuf/descriptor.h"

namespace hubline {

// The bytes of one message of a type, without those that its fields point to.
using SizeOfType = absl::FunctionRef<int64_t(const google::protobuf::Descriptor&)>;

// Counts up to the first fault in `bytes`, where decoding would stop too. `depth` is the nesting.
int64_t DecodedSize(std::string_view bytes, const google::protobuf::Descriptor& type,
                    SizeOfType size_of, int depth = 0);

enum class WireType : uint8_t { kVarint = 0, kFixed64 = 1, kBytes = 2, kFixed32 = 5 };

struct WireField {
  int number = 0;
  WireType type = WireType::kVarint;
  std::string_view content;
  bool whole = false;  // False if the bytes end within it.
};

// Takes the first field off encoded bytes. Nothing at their end, or if no field starts there.
std::optional<WireField> TakeField(std::string_view& bytes);

}  // namespace hubline
