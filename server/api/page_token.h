// A page mark as text. It holds all that the next page needs, so any replica can take it.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/planner/paging.h"
#include "hubline/v1/journey_service.pb.h"

namespace hubline {

std::string WritePageToken(const PageMark& mark, const v1::GetProfileRequest& request);

// The mark of the request's token. Fails with InvalidArgument if that is damaged, or was written
// for another question. A forged one passes, and PlanPage checks its values.
absl::StatusOr<PageMark> ReadPageToken(const v1::GetProfileRequest& request);

// The same for a list of options.
std::string WritePageToken(const ListMark& mark, const v1::ListJourneysRequest& request);
absl::StatusOr<ListMark> ReadPageToken(const v1::ListJourneysRequest& request);

}  // namespace hubline
