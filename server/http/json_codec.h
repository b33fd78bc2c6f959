// The API's messages in Protobuf's standard JSON form.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"

namespace hubline {

// The library's own writer describes every type anew for each call, and a call then costs over
// twice as much as through gRPC. Of the well-known types, this knows only Timestamp and Duration.
void AppendJson(const google::protobuf::Message& message, std::string& json);

// `text` is UTF-8.
void AppendJsonString(std::string_view text, std::string& json);

// Gives the binary form. No text at all is an empty message. An unknown field is refused, since a
// misspelt restriction would otherwise give a wrong journey.
absl::StatusOr<std::string> JsonToBinary(const google::protobuf::Descriptor& type,
                                         const std::string& json);

}  // namespace hubline
