// The arguments and flags of each command, by group.
//
// A new command takes a Run function in clients/cli/commands/commands.h, and an Add function in its
// group.
#pragma once

#include "clients/cli/syntax/program.h"

namespace hubline::cli {

// In questions.cc.
void AddJourneyCommands(Program& program);
void AddTravelTimeCommands(Program& program);

// In network.cc.
void AddNetworkCommands(Program& program);

// In updates.cc.
void AddUpdateCommands(Program& program);

// In operations.cc.
void AddOperatorCommands(Program& program);

}  // namespace hubline::cli
