// Joins the pages of a list that goes by offset.
#pragma once

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"
#include "core/base/status_macros.h"

namespace hubline::cli {

// `count` gives the number of items in a reply.
template <typename Request, typename Response>
absl::StatusOr<Response> FetchAllPages(const Client& client,
                                       absl::StatusOr<Response> (Client::*list)(const Request&)
                                           const,
                                       Request request, int (Response::*count)() const) {
  ASSIGN_OR_RETURN(Response all, (client.*list)(request));
  while ((all.*count)() < all.total()) {
    request.set_offset((all.*count)());
    ASSIGN_OR_RETURN(const Response page, (client.*list)(request));
    if (page.timetable().version().schedule_fingerprint() !=
        all.timetable().version().schedule_fingerprint()) {
      return absl::AbortedError("the schedule changed while the list was read; ask again");
    }
    if ((page.*count)() == 0) break;
    all.MergeFrom(page);
  }
  return all;
}

}  // namespace hubline::cli
