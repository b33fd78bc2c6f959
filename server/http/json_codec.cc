#include "server/http/json_codec.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/civil_time.h"
#include "core/text/printable.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/time_util.h"
#include "google/protobuf/util/type_resolver_util.h"

namespace hubline {
namespace {

namespace pb = google::protobuf;

// One value of a message: a single field, or an item of a repeated one.
struct FieldValue {
  template <typename Single, typename Item>
  auto Get(Single single, Item item) const {
    return field.is_repeated() ? (reflection.*item)(message, &field, index)
                               : (reflection.*single)(message, &field);
  }

  const pb::Message& Inner() const {
    return field.is_repeated() ? reflection.GetRepeatedMessage(message, &field, index)
                               : reflection.GetMessage(message, &field);
  }

  const std::string& Text(std::string& scratch) const {
    return field.is_repeated()
               ? reflection.GetRepeatedStringReference(message, &field, index, &scratch)
               : reflection.GetStringReference(message, &field, &scratch);
  }

  const pb::Message& message;
  const pb::Reflection& reflection;
  const pb::FieldDescriptor& field;
  int index = 0;
};

template <typename Real>
void AppendReal(Real number, std::string& json) {
  if (std::isnan(number)) {
    json += R"("NaN")";
  } else if (std::isinf(number)) {
    json += number > 0 ? R"("Infinity")" : R"("-Infinity")";
  } else {
    std::array<char, 32> digits;
    json.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
}

// One with no name, from a newer peer, goes as its number.
void AppendEnum(const pb::EnumDescriptor& type, int number, std::string& json) {
  if (const pb::EnumValueDescriptor* const value = type.FindValueByNumber(number)) {
    absl::StrAppend(&json, "\"", value->name(), "\"");
  } else {
    absl::StrAppend(&json, number);
  }
}

void AppendValue(const FieldValue& value, std::string& json) {
  using Field = pb::FieldDescriptor;
  using From = pb::Reflection;
  switch (value.field.cpp_type()) {
    case Field::CPPTYPE_INT32:
      return absl::StrAppend(&json, value.Get(&From::GetInt32, &From::GetRepeatedInt32));
    case Field::CPPTYPE_UINT32:
      return absl::StrAppend(&json, value.Get(&From::GetUInt32, &From::GetRepeatedUInt32));
    case Field::CPPTYPE_INT64:
      return absl::StrAppend(&json, "\"", value.Get(&From::GetInt64, &From::GetRepeatedInt64),
                             "\"");
    case Field::CPPTYPE_UINT64:
      return absl::StrAppend(&json, "\"", value.Get(&From::GetUInt64, &From::GetRepeatedUInt64),
                             "\"");
    case Field::CPPTYPE_DOUBLE:
      return AppendReal(value.Get(&From::GetDouble, &From::GetRepeatedDouble), json);
    case Field::CPPTYPE_FLOAT:
      return AppendReal(value.Get(&From::GetFloat, &From::GetRepeatedFloat), json);
    case Field::CPPTYPE_BOOL:
      return absl::StrAppend(&json,
                             value.Get(&From::GetBool, &From::GetRepeatedBool) ? "true" : "false");
    case Field::CPPTYPE_ENUM:
      return AppendEnum(*value.field.enum_type(),
                        value.Get(&From::GetEnumValue, &From::GetRepeatedEnumValue), json);
    case Field::CPPTYPE_STRING: {
      std::string scratch;
      const std::string& text = value.Text(scratch);
      if (value.field.type() != Field::TYPE_BYTES) return AppendJsonString(text, json);
      return AppendJsonString(absl::Base64Escape(text), json);
    }
    case Field::CPPTYPE_MESSAGE:
      return AppendJson(value.Inner(), json);
  }
}

// The API's maps all have text for keys.
void AppendMapEntry(const pb::Message& entry, std::string& json) {
  AppendValue({entry, *entry.GetReflection(), *entry.GetDescriptor()->map_key()}, json);
  json += ':';
  AppendValue({entry, *entry.GetReflection(), *entry.GetDescriptor()->map_value()}, json);
}

void AppendItems(FieldValue item, int count, std::string& json) {
  const bool is_map = item.field.is_map();
  json += is_map ? '{' : '[';
  for (; item.index < count; ++item.index) {
    if (item.index > 0) json += ',';
    if (is_map) {
      AppendMapEntry(item.Inner(), json);
    } else {
      AppendValue(item, json);
    }
  }
  json += is_map ? '}' : ']';
}

template <typename WellKnown>
void AppendTime(const WellKnown& time, std::string& json) {
  absl::StrAppend(&json, "\"", pb::util::TimeUtil::ToString(time), "\"");
}

// A board has a hundred, all in whole seconds. The library writes those slowly, by printf.
void AppendTimestamp(const pb::Timestamp& time, std::string& json) {
  if (time.nanos() != 0) return AppendTime(time, json);
  const absl::CivilSecond civil = absl::CivilSecond(1970) + time.seconds();
  const auto year = static_cast<int>(civil.year());
  json += '"';
  for (const auto& [number, mark] : {std::pair(year / 100, '\0'),
                                     {year % 100, '-'},
                                     {civil.month(), '-'},
                                     {civil.day(), 'T'},
                                     {civil.hour(), ':'},
                                     {civil.minute(), ':'},
                                     {civil.second(), 'Z'}}) {
    json += static_cast<char>('0' + number / 10);
    json += static_cast<char>('0' + number % 10);
    if (mark != '\0') json += mark;
  }
  json += '"';
}

}  // namespace

void AppendJson(const pb::Message& message, std::string& json) {
  const pb::Descriptor& type = *message.GetDescriptor();
  if (type.well_known_type() == pb::Descriptor::WELLKNOWNTYPE_TIMESTAMP) {
    return AppendTimestamp(static_cast<const pb::Timestamp&>(message), json);
  }
  if (type.well_known_type() == pb::Descriptor::WELLKNOWNTYPE_DURATION) {
    return AppendTime(static_cast<const pb::Duration&>(message), json);
  }
  const pb::Reflection& reflection = *message.GetReflection();
  json += '{';
  const size_t start = json.size();
  for (int i = 0; i < type.field_count(); ++i) {
    const pb::FieldDescriptor& field = *type.field(i);
    const int count = field.is_repeated() ? reflection.FieldSize(message, &field)
                                          : static_cast<int>(reflection.HasField(message, &field));
    if (count == 0) continue;
    absl::StrAppend(&json, json.size() == start ? "\"" : ",\"", field.json_name(), "\":");
    if (field.is_repeated()) {
      AppendItems({message, reflection, field}, count, json);
    } else {
      AppendValue({message, reflection, field}, json);
    }
  }
  json += '}';
}

void AppendJsonString(std::string_view text, std::string& json) {
  json += '"';
  const auto needs_escape = [](unsigned char each) {
    return each < ' ' || each == '"' || each == '\\';
  };
  while (!text.empty()) {
    const size_t plain = std::ranges::find_if(text, needs_escape) - text.begin();
    json += text.substr(0, plain);
    if (plain == text.size()) break;
    if (const char each = text[plain]; each < ' ') {
      absl::StrAppendFormat(&json, "\\u%04x", each);
    } else {
      json += {'\\', each};
    }
    text.remove_prefix(plain + 1);
  }
  json += '"';
}

absl::StatusOr<std::string> JsonToBinary(const pb::Descriptor& type, const std::string& json) {
  constexpr char kTypePrefix[] = "type.googleapis.com";  // With any other, times are not read.
  constexpr size_t kLongestReason = 400;
  static pb::util::TypeResolver* const resolver =
      pb::util::NewTypeResolverForDescriptorPool(kTypePrefix, pb::DescriptorPool::generated_pool());
  std::string binary;
  const absl::string_view text = absl::StripPrefix(json, "\uFEFF");
  if (absl::StripAsciiWhitespace(text).empty()) return binary;
  const auto status =
      pb::util::JsonToBinaryString(resolver, absl::StrCat(kTypePrefix, "/", type.full_name()),
                                   {text.data(), text.size()}, &binary);
  if (status.ok()) return binary;
  const std::string reason = absl::StrReplaceAll(status.message().ToString(), {{"\n", " "}});
  return absl::InvalidArgumentError(absl::StrCat("the JSON is no ", type.name(), ": ",
                                                 Printable(Shorten(reason, kLongestReason))));
}

}  // namespace hubline
