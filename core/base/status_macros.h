// Early returns for absl::Status, which Debian's Abseil lacks. Not for installed headers.
#pragma once

#include <utility>

#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                                        \
  do {                                                                                     \
    if (absl::Status early_status = (expression); !early_status.ok()) return early_status; \
  } while (false)

// `target` is a declaration or a variable. This is several statements, so an `if` needs braces.
#define ASSIGN_OR_RETURN(target, ...) \
  HUBLINE_ASSIGN_THROUGH(HUBLINE_NUMBERED(status_or_, __LINE__), target, __VA_ARGS__)

#define HUBLINE_JOINED(name, number) name##number
#define HUBLINE_NUMBERED(name, number) HUBLINE_JOINED(name, number)

// NOLINTBEGIN(bugprone-macro-parentheses)
#define HUBLINE_ASSIGN_THROUGH(result, target, ...) \
  auto result = (__VA_ARGS__);                      \
  if (!result.ok()) return result.status();         \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
