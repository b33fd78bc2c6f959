#include "io/realtime/feed_message.h"

#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

// The wire format, written apart from the schema so that a wrong field number shows.
std::string Varint(uint64_t value) {
  std::string bytes;
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value);
}

std::string NumberField(int number, int64_t value) { return Varint(number << 3) + Varint(value); }

std::string BytesField(int number, const std::string& bytes) {
  return Varint(number << 3 | 2) + Varint(bytes.size()) + bytes;
}

std::string HeaderBytes() {
  return BytesField(
      1, BytesField(1, "2.0") + NumberField(2, 1) + NumberField(3, 1000) + BytesField(4, "v"));
}

std::string EveryFieldBytes() {
  const std::string trip = BytesField(1, "T\xff") + BytesField(2, "08:00:00") +
                           BytesField(3, "20260304") + NumberField(4, 99) + BytesField(5, "R") +
                           NumberField(6, 0);
  const std::string call =
      NumberField(1, 0) +
      BytesField(2, NumberField(1, -60) + NumberField(2, 11) + NumberField(3, 5)) +
      BytesField(3, NumberField(1, 0) + NumberField(4, 12)) + BytesField(4, "A") +
      NumberField(5, 2) +
      BytesField(6, BytesField(1, "A2") + NumberField(3, 0) + NumberField(4, 3));
  const std::string properties = BytesField(1, "T2") + BytesField(2, "20260305") +
                                 BytesField(3, "09:00:00") + BytesField(5, "Zoo") +
                                 BytesField(6, "7");
  const std::string update = BytesField(1, trip) + BytesField(2, call) + BytesField(2, "") +
                             NumberField(4, 900) + NumberField(5, 0) + BytesField(6, properties);
  return HeaderBytes() + BytesField(2, BytesField(1, "e") + BytesField(3, update)) +
         BytesField(1000, "an extension") +
         BytesField(2, BytesField(1, "f") + NumberField(2, 1) + BytesField(6, "a shape"));
}

FeedMessage EveryField() {
  const TripUpdate update{
      .trip = {"T\xff", "20260304", "08:00:00", static_cast<TripRelationship>(99), "R", 0},
      .calls = {{0, "A", {-60, 11, 0}, {0, 0, 12}, CallRelationship::kNoData, "A2", 0, 3}, {}},
      .delay = 0,
      .timestamp = 900,
      .properties = {"T2", "20260305", "09:00:00", "Zoo", "7"}};
  return {{Incrementality::kDifferential, 1000, "v"},
          {{.id = "e", .trip_update = update}, {.id = "f", .is_deleted = true}}};
}

std::string DecodingError(const std::string& bytes) {
  return DecodeFeedMessage(bytes).status().ToString();
}

TEST(WireFormat, EveryFieldIsReadAndZeroIsNotAbsent) {
  EXPECT_EQ(DecodeFeedMessage(EveryFieldBytes()).value(), EveryField());
}

TEST(WireFormat, EncodingLosesNothing) {
  for (const FeedMessage& message : {EveryField(), FeedMessage(), Snapshot({TripUpdate()}, 1)}) {
    EXPECT_EQ(DecodeFeedMessage(EncodeFeedMessage(message)).value(), message);
  }
}

TEST(WireFormat, AHeaderAloneIsASnapshotAndNoBytesAreNot) {
  EXPECT_THAT(DecodeFeedMessage(HeaderBytes()).value().entities, testing::IsEmpty());
  EXPECT_EQ(DecodingError(""), "INVALID_ARGUMENT: the message has no bytes");
  EXPECT_THAT(DecodingError(BytesField(2, "")), testing::HasSubstr("it has no header"));
}

TEST(WireFormat, AnErrorPageIsShownAsWhatItIs) {
  EXPECT_THAT(DecodingError("<html>\x1b[2J"), testing::HasSubstr("starts \"<html>\\033[2J\""));
  EXPECT_THAT(DecodingError("\n<!DOCTYPE html>"), testing::HasSubstr("DOCTYPE"));
  EXPECT_THAT(DecodingError(R"({"header": {}})"), testing::HasSubstr("not a binary"));
}

TEST(WireFormat, AMessageCutWithinAFieldIsRefused) {
  const std::string bytes = EveryFieldBytes();
  int whole = 0;
  for (size_t size = 1; size < bytes.size(); ++size) {
    whole += DecodeFeedMessage(bytes.substr(0, size)).ok() ? 1 : 0;
  }
  EXPECT_EQ(whole, 3);  // The format cannot show a cut between two of its four fields.
  EXPECT_THAT(DecodingError(bytes.substr(0, 30)), testing::HasSubstr("from byte 15 of 30"));
}

TEST(WireFormat, ALimitIsNamed) {
  const auto repeated = [](const std::string& bytes, int64_t count) {
    std::string all;
    for (int64_t i = 0; i < count; ++i) all += bytes;
    return all;
  };
  EXPECT_EQ(DecodingError(HeaderBytes() + repeated(BytesField(2, ""), kMostEntities + 1)),
            "RESOURCE_EXHAUSTED: the message has over 500000 entities");
  EXPECT_THAT(DecodingError(HeaderBytes() + BytesField(2, std::string(kMostEntityBytes + 1, 'x'))),
              testing::HasSubstr("bytes in one entity"));
  const std::string entity = BytesField(2, BytesField(3, repeated(BytesField(2, ""), 1000)));
  EXPECT_THAT(DecodingError(HeaderBytes() + repeated(entity, kMostStopTimeUpdates / 1000 + 1)),
              testing::HasSubstr("stop time updates"));
}

}  // namespace
}  // namespace hubline
