#include "server/api/page_token.h"

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "hubline/records/v1/page_token.pb.h"
#include "server/api/opaque_text.h"

namespace hubline {
namespace {

constexpr size_t kLongestPageToken = 16'384;  // Well over what the longest mark takes.

// All of a question that must not change from page to page.
template <typename Request>
std::vector<std::string> FixedParts(const Request& request, std::string more) {
  return {request.origin().SerializeAsString(), request.destination().SerializeAsString(),
          request.options().walking().SerializeAsString(),
          request.options().restrictions().SerializeAsString(), std::move(more)};
}

std::vector<std::string> FixedParts(const v1::GetProfileRequest& request) {
  return FixedParts(request, request.full() ? "full" : "");
}

std::vector<std::string> FixedParts(const v1::ListJourneysRequest& request) {
  return FixedParts(request, absl::StrCat("list", request.origin_walking().SerializeAsString(), "/",
                                          request.destination_walking().SerializeAsString()));
}

uint64_t DigestOfPage(const records::v1::PageMark& mark, std::vector<std::string> question) {
  question.insert(question.begin(), mark.SerializeAsString());
  return DigestOfParts(question);
}

std::string WriteMark(const PageMark& mark, std::vector<std::string> question) {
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
  token.set_digest(DigestOfPage(message, std::move(question)));
  return ToOpaqueText(token);
}

absl::StatusOr<PageMark> ReadMark(const std::string& text, std::vector<std::string> question) {
  records::v1::PageToken token;
  if (!FromOpaqueText(text, kLongestPageToken, token) ||
      token.digest() != DigestOfPage(token.mark(), std::move(question)) ||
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

}  // namespace

std::string WritePageToken(const PageMark& mark, const v1::GetProfileRequest& request) {
  return WriteMark(mark, FixedParts(request));
}

absl::StatusOr<PageMark> ReadPageToken(const v1::GetProfileRequest& request) {
  return ReadMark(request.page_token(), FixedParts(request));
}

std::string WritePageToken(const ListMark& mark, const v1::ListJourneysRequest& request) {
  PageMark page{.direction = mark.direction, .border = mark.time};
  page.listed.reserve(mark.shown.size());
  for (const auto& [departure, arrival, rides] : mark.shown)
    page.listed.push_back({departure, arrival, rides});
  return WriteMark(page, FixedParts(request));
}

absl::StatusOr<ListMark> ReadPageToken(const v1::ListJourneysRequest& request) {
  ASSIGN_OR_RETURN(const PageMark page, ReadMark(request.page_token(), FixedParts(request)));
  ListMark mark{page.direction, page.border};
  mark.shown.reserve(page.listed.size());
  for (const ListedJourney& listed : page.listed) {
    mark.shown.push_back({listed.departure, listed.arrival, listed.rides});
  }
  return mark;
}

}  // namespace hubline
