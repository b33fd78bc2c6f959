// Records that callers keep and give back: page tokens and journey ids.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "absl/strings/escaping.h"
#include "google/protobuf/message_lite.h"

namespace hubline {

// FNV-1a, which is the same in every release. It shows damage and mix-ups, but not forgery.
inline uint64_t DigestOfParts(std::span<const std::string> parts) {
  uint64_t digest = 14'695'981'039'346'656'037U;
  for (const std::string& part : parts) {
    for (const char byte : part)
      digest = (digest ^ static_cast<uint8_t>(byte)) * 1'099'511'628'211U;
    digest += part.size();
  }
  return digest;
}

inline std::string ToOpaqueText(const google::protobuf::MessageLite& record) {
  return absl::WebSafeBase64Escape(record.SerializeAsString());
}

inline bool FromOpaqueText(const std::string& text, size_t most_bytes,
                           google::protobuf::MessageLite& record) {
  std::string bytes;
  return text.size() <= most_bytes && absl::WebSafeBase64Unescape(text, &bytes) &&
         record.ParseFromString(bytes);
}

}  // namespace hubline
