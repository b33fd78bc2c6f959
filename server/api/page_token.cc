#include "server/api/page_token.h"

#include <cstdint>
#include <string_view>

#include "absl/strings/escaping.h"
#include "core/text/printable.h"
#include "hubline/records/v1/page_token.pb.h"

namespace hubline {
namespace {

constexpr size_t kLongestPageToken = 16'384;  // Well over what the longest mark takes.

// FNV-1a, over the mark and all of the question that must not change from page to page.
uint64_t DigestOfPage(const records::v1::PageMark& mark, const v1::GetProfileRequest& request) {
  uint64_t digest = 14'695'981'039'346'656'037U;
  const auto add = [&digest](std::string_view bytes) {
    for (const char byte : bytes) {
      digest = (digest ^ static_cast<uint8_t>(byte)) * 1'099'511'628'211U;
    }
    digest += bytes.size();
  };
  add(mark.SerializeAsString());
  add(request.origin().SerializeAsString());
  add(request.destination().SerializeAsString());
  add(request.options().walking().SerializeAsString());
  add(request.options().restrictions().SerializeAsString());
  add(request.full() ? "full" : "");
  return digest;
}

}  // namespace

std::string WritePageToken(const PageMark& mark, const v1::GetProfileRequest& request) {
  records::v1::PageToken token;
  records::v1::PageMark& message = *token.mutable_mark();
  message.set_earlier(mark.direction == Direction::kBackward);
  message.set_border(mark.border);
  message.set_look_back(mark.look_back);
  message.set_fingerprint(mark.fingerprint);
  message.set_sequence(mark.sequence);
  for (const ListedJourney& journey : mark.listed) {
    records::v1::ListedJourney& listed = *message.add_listed();
    listed.set_departure(static_cast<int32_t>(journey.departure - mark.border));
    listed.set_duration(static_cast<int32_t>(journey.arrival - journey.departure));
    listed.set_rides(journey.rides);
    listed.set_runs(journey.runs);
  }
  token.set_digest(DigestOfPage(message, request));
  return absl::WebSafeBase64Escape(token.SerializeAsString());
}

absl::StatusOr<PageMark> ReadPageToken(const v1::GetProfileRequest& request) {
  const std::string& text = request.page_token();
  std::string bytes;
  records::v1::PageToken token;
  if (text.size() > kLongestPageToken || !absl::WebSafeBase64Unescape(text, &bytes) ||
      !token.ParseFromString(bytes) || token.digest() != DigestOfPage(token.mark(), request) ||
      !CheckInstant("", token.mark().border()).ok()) {
    return absl::InvalidArgumentError(
        "page_token " + Quote(text) +
        " is not from a reply to the same places, full, walking and restrictions");
  }
  const records::v1::PageMark& message = token.mark();
  PageMark mark{.direction = message.earlier() ? Direction::kBackward : Direction::kForward,
                .border = message.border(),
                .look_back = message.look_back(),
                .fingerprint = message.fingerprint(),
                .sequence = message.sequence()};
  for (const records::v1::ListedJourney& listed : message.listed()) {
    const Time departure = mark.border + listed.departure();
    mark.listed.push_back(
        {departure, departure + listed.duration(), listed.rides(), listed.runs()});
  }
  return mark;
}

}  // namespace hubline
