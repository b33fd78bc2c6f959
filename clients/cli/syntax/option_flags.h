// The flags that several kinds of question share.
#pragma once

#include <CLI/CLI.hpp>

#include "clients/cli/commands/commands.h"

namespace hubline::cli {

void AddVersionFlags(CLI::App& command, VersionFlags& flags);

// Transfers, walking and the version, which every search takes.
void AddCommonOptionFlags(CLI::App& command, OptionFlags& flags);

// Those, and the limits on time. It leaves out the restrictions.
void AddOptionFlags(CLI::App& command, OptionFlags& flags);

void AddRestrictionFlags(CLI::App& command, RestrictionFlags& flags);

}  // namespace hubline::cli
