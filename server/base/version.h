#pragma once

namespace hubline {

// The build defines this from the project's version.
inline constexpr char kServerVersion[] = HUBLINE_VERSION;

}  // namespace hubline
