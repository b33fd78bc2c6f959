// The sweep: one pass over a graph in time order finds the label entries of a whole block of hubs,
// one hub to a SIMD lane, without looking at any other label.
//
// A vertex's value is one vector for each number of transfers. A lane, of 8 or 16 bits, holds
// 2 * departure + covered, where `departure` numbers the latest of the hub's departures that gets
// here, and `covered` says that some way from it boards at a higher-ranked stop. Taking the maximum
// along arcs then prefers the later departure and, on a tie, the covered way. Wherever a stop's
// value rises to one that is not covered, there is an entry.
//
// In-entries come from the forward graph. Out-entries come from the backward one, where "later"
// reads "earlier".
#pragma once

#include <cstdint>
#include <string>

namespace hubline {

class BlockLedger;

enum class Instructions : uint8_t {
  kBest,      // The widest SIMD that this processor has, found at run time.
  kPortable,  // Plain C++. It gives identical labels.
};

struct Kernel {
  std::string name;
  int narrow_lanes = 0;
  int wide_lanes = 0;

  // Runs the ledger's program for its block. One level makes basic labels.
  void (*sweep)(BlockLedger& ledger) = nullptr;
};

Kernel ChooseKernel(Instructions instructions);

}  // namespace hubline
