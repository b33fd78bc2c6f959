// Holds the JSON writer to Protobuf's own, on random messages of every RPC.
#include "server/http/json_codec.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <random>
#include <string>

#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/api/services.h"

namespace hubline {
namespace {

namespace pb = google::protobuf;

template <typename Value>
Value OneOf(std::mt19937& random, std::initializer_list<Value> values) {
  return values.begin()[random() % values.size()];
}

void FillAtRandom(pb::Message& message, int depth, std::mt19937& random);

void AddRandomValue(pb::Message& message, const pb::FieldDescriptor& field, int depth,
                    std::mt19937& random) {
  using Field = pb::FieldDescriptor;
  using To = pb::Reflection;
  const To& reflection = *message.GetReflection();
  const auto put = [&](auto set, auto add, auto value) {
    (reflection.*(field.is_repeated() ? add : set))(&message, &field, value);
  };
  const double real =
      OneOf(random, {0.0, -0.125, 52.5, 0x1p70, std::numeric_limits<double>::infinity()});
  const int32_t small = OneOf(random, {0, 1, 7, 1'000'000});
  switch (field.cpp_type()) {
    case Field::CPPTYPE_INT32:
      return put(&To::SetInt32, &To::AddInt32, field.name() == "nanos" ? small : small - 7);
    case Field::CPPTYPE_UINT32:
      return put(&To::SetUInt32, &To::AddUInt32, ~static_cast<uint32_t>(small));
    case Field::CPPTYPE_INT64:
      return put(&To::SetInt64, &To::AddInt64, int64_t{small} * 9001);
    case Field::CPPTYPE_UINT64:
      return put(&To::SetUInt64, &To::AddUInt64, ~static_cast<uint64_t>(small));
    case Field::CPPTYPE_DOUBLE:
      return put(&To::SetDouble, &To::AddDouble, real);
    case Field::CPPTYPE_FLOAT:
      return put(&To::SetFloat, &To::AddFloat, OneOf(random, {0.0F, 359.5F}));
    case Field::CPPTYPE_BOOL:
      return put(&To::SetBool, &To::AddBool, small > 0);
    case Field::CPPTYPE_ENUM:
      return put(&To::SetEnumValue, &To::AddEnumValue, small);
    case Field::CPPTYPE_STRING: {
      const std::string text =
          OneOf(random, {"", "Città", "\"</script>\\\n\x01\x7f", "\U0001F68C"});
      return field.is_repeated() ? reflection.AddString(&message, &field, text)
                                 : reflection.SetString(&message, &field, text);
    }
    case Field::CPPTYPE_MESSAGE:
      return FillAtRandom(field.is_repeated() ? *reflection.AddMessage(&message, &field)
                                              : *reflection.MutableMessage(&message, &field),
                          depth + 1, random);
  }
}

void FillAtRandom(pb::Message& message, int depth, std::mt19937& random) {
  const pb::Descriptor& type = *message.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const pb::FieldDescriptor& field = *type.field(i);
    // A map's entry has both of its fields, and a key comes once.
    int count = type.options().map_entry() ? 1 : static_cast<int>(random() % (depth < 3 ? 3 : 2));
    if (field.is_map() || !field.is_repeated()) count = std::min(count, 1);
    for (; count > 0; --count) AddRandomValue(message, field, depth, random);
  }
}

pb::Struct ParsedJson(const std::string& json) {
  pb::Struct parsed;
  EXPECT_TRUE(pb::util::JsonStringToMessage(json, &parsed).ok()) << json;
  return parsed;
}

void CheckRandomMessages(const pb::Descriptor& type, std::mt19937& random) {
  SCOPED_TRACE(type.name());
  const pb::Message& prototype = *pb::MessageFactory::generated_factory()->GetPrototype(&type);
  for (int round = 0; round < 20; ++round) {
    const std::unique_ptr<pb::Message> message(prototype.New());
    FillAtRandom(*message, 0, random);
    std::string ours;
    std::string theirs;
    AppendJson(*message, ours);
    ASSERT_TRUE(pb::util::MessageToJsonString(*message, &theirs).ok());
    ASSERT_TRUE(pb::util::MessageDifferencer::Equals(ParsedJson(ours), ParsedJson(theirs)))
        << ours << "\n"
        << theirs;
    const std::unique_ptr<pb::Message> read(prototype.New());
    ASSERT_TRUE(read->ParseFromString(JsonToBinary(type, ours).value()));
    ASSERT_TRUE(pb::util::MessageDifferencer::Equals(*read, *message)) << ours;
  }
}

TEST(JsonCodecTest, WritesWhatTheLibraryDoesAndReadsItBack) {
  std::mt19937 random(1);
  for (const pb::ServiceDescriptor* service : ApiServices()) {
    for (int i = 0; i < service->method_count(); ++i) {
      CheckRandomMessages(*service->method(i)->input_type(), random);
      CheckRandomMessages(*service->method(i)->output_type(), random);
    }
  }
}

TEST(JsonCodecTest, ReadsEitherSpellingAndNamesAnUnknownField) {
  const pb::Descriptor& type = *v1::GetStopRequest::descriptor();
  const std::string expected = "\n\x01x";
  EXPECT_EQ(JsonToBinary(type, R"({"stopId": "x"})").value(), expected);
  EXPECT_EQ(JsonToBinary(type, "\xEF\xBB\xBF{\"stop_id\": \"x\"}\r\n").value(), expected);
  EXPECT_EQ(JsonToBinary(type, " ").value(), "");
  EXPECT_THAT(JsonToBinary(type, R"({"stopid": "x"})").status().ToString(),
              testing::HasSubstr("stopid"));
  EXPECT_FALSE(JsonToBinary(type, std::string(100'000, '[')).ok());
}

}  // namespace
}  // namespace hubline
