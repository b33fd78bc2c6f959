#include "core/engines/sweep/kernel.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <new>
#include <span>

#include "core/engines/sweep/block_ledger.h"

// Highway compiles the rest of this file once for each instruction set. Vectors whose size is not
// known at compile time cannot be kept in arrays, so those sets are left out.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_COMPILE_ALL_ATTAINABLE
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/engines/sweep/kernel.cc"
// clang-format off
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "hwy/aligned_allocator.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace hubline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Lane>
using LaneTag = hn::CappedTag<Lane, BlockLedger::kMostLanes>;

template <typename Lane, int kLevels>
class BlockSweep {
 public:
  explicit BlockSweep(BlockLedger& ledger)
      : ledger_(ledger),
        program_(ledger.program()),
        forward_(program_.direction == Direction::kForward),
        memory_(hwy::AllocateAligned<Lane>(program_.slot_count * kSlotSize)),
        context_{memory_.get(), ledger.lanes_as_high()} {
    if (!memory_) throw std::bad_alloc();
    std::fill_n(memory_.get(), program_.slot_count * kSlotSize, 0);
    std::ranges::copy(ledger.block().hubs, hubs_.begin() + 1);
    hubs_.front() = std::numeric_limits<HubRank>::max();
    std::fill(covers_.begin() + kLanes, covers_.end(), 1);
    singles_[kLanes - 1] = std::numeric_limits<Lane>::max();
  }

  void Run() {
    SweepCursor cursor(program_);
    const Stage* stage = program_.stages.data();
    for (const Epoch& epoch : program_.epochs) {
      Shift(ledger_.Renumber(epoch));
      for (const Stage* const end = stage + epoch.stages; stage != end; ++stage) {
        if (stage->circular) Settle(*stage, cursor);
        RunDeparturesAndHops(*stage, cursor);
        RunArrivals(*stage, cursor);
      }
    }
  }

 private:
  using Tag = LaneTag<Lane>;
  using Vector = hn::Vec<Tag>;
  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  static constexpr size_t kSlotSize = kLevels * kLanes;

  // The prefetch distance. A city's slots do not fit in the L1 and L2 caches.
  static constexpr size_t kOperationsAhead = 3;
  static_assert(kOperationsAhead <= kLookAhead);

  // A transfer arc moves a value one level up. Basic labels have one level, and stay on it.
  static constexpr int kTransferWeight = kLevels > 1 ? 1 : 0;
  static constexpr bool kMayBeTooShallow = kLevels > 1 && kLevels < kTransferLevels;

  // Level k holds the best within k transfers, so it is never below level k - 1.
  struct Value {
    Vector levels[kLevels];
  };

  // The loops use local copies of this and of the cursor. A store of bytes may alias any member,
  // which would force the compiler to reload them.
  struct Context {
    Lane* slots;
    const uint8_t* lanes_as_high;

    HWY_INLINE Lane* Lanes(Slot slot, int level) const {
      return &(slots + slot * kSlotSize)[level * kLanes];
    }
    HWY_INLINE void Prefetch(Slot slot) const {
      const Lane* const lanes = Lanes(slot, 0);
      for (size_t i = 0; i < kSlotSize; i += 64 / sizeof(Lane)) __builtin_prefetch(lanes + i);
    }
    HWY_INLINE Value Load(Slot slot) const {
      Value value;
      for (int k = 0; k < kLevels; ++k) value.levels[k] = hn::Load(Tag(), Lanes(slot, k));
      return value;
    }
    HWY_INLINE void Store(const Value& value, Slot slot) const {
      for (int k = 0; k < kLevels; ++k) hn::Store(value.levels[k], Tag(), Lanes(slot, k));
    }
    template <int kWeight>
    HWY_INLINE void FollowArc(Slot tail, Value& value) const {
      for (int k = kWeight; k < kLevels; ++k) {
        value.levels[k] = hn::Max(value.levels[k], hn::Load(Tag(), Lanes(tail, k - kWeight)));
      }
    }
  };

  // Applies BlockLedger::Renumber. Dropped departures saturate to 0, which means "not reached".
  HWY_NOINLINE void Shift(std::span<const uint32_t> shifts) {
    if (shifts.empty()) return;
    std::array<Lane, kLanes> lanes;
    std::copy_n(shifts.begin(), kLanes, lanes.begin());
    const Vector shift = hn::LoadU(Tag(), lanes.data());
    Lane* const end = context_.slots + program_.slot_count * kSlotSize;
    for (Lane* next = context_.slots; next != end; next += kLanes) {
      hn::Store(hn::SaturatedSub(hn::Load(Tag(), next), shift), Tag(), next);
    }
  }

  // Boarding at a stop sets the covered bit in the lanes of all lower-ranked hubs. If the stop is
  // one of the block's hubs, its own lane takes this departure's number.
  HWY_INLINE void Board(const Context& context, const StopOperation& operation,
                        Value& value) const {
    const size_t as_high = context.lanes_as_high[operation.rank];
    const Vector covered = hn::LoadU(Tag(), &covers_[kLanes - as_high]);
    for (Vector& level : value.levels) level = hn::Or(level, covered);
    if (hubs_[as_high] != operation.rank) [[likely]] {
      return;
    }
    const auto number = static_cast<Lane>(ledger_.StartValue(as_high - 1, operation));
    const Vector start =
        hn::And(hn::LoadU(Tag(), &singles_[kLanes - as_high]), hn::Set(Tag(), number));
    for (Vector& level : value.levels) level = hn::Max(level, start);
  }

  HWY_NOINLINE void RunDeparturesAndHops(const Stage& stage, SweepCursor& cursor) const {
    const Context context = context_;
    const bool boards = forward_;
    const Slot* input = cursor.departure_input;
    for (const StopOperation& operation : std::span(cursor.departure, stage.departures)) {
      context.Prefetch((&operation)[kOperationsAhead].previous);
      Value value = context.Load(operation.previous);
      for (const Slot* const end = input + operation.inputs; input != end; ++input) {
        context.Prefetch(input[kLookAhead]);
        context.template FollowArc<kTransferWeight>(*input, value);
      }
      if (boards) Board(context, operation, value);
      context.Store(value, operation.slot);
    }
    for (const HopOperation operation : std::span(cursor.hop, stage.hops)) {
      Value value = context.Load(operation.previous);
      context.template FollowArc<0>(operation.entering, value);
      context.Store(value, operation.slot);
    }
    cursor.departure += stage.departures;
    cursor.departure_input = input;
    cursor.hop += stage.hops;
  }

  HWY_INLINE Value Arrive(const Context& context, const StopOperation& operation,
                          const Slot*& input) const {
    Value value = context.Load(operation.previous);
    for (const Slot* const end = input + operation.inputs; input != end; ++input) {
      context.template FollowArc<0>(*input, value);
    }
    if (!forward_) Board(context, operation, value);
    return value;
  }

  HWY_INLINE void RunArrivals(const Stage& stage, SweepCursor& cursor) {
    const Context context = context_;
    const Slot* input = cursor.arrival_input;
    for (const StopOperation& operation : std::span(cursor.arrival, stage.arrivals)) {
      context.Prefetch((&operation)[kOperationsAhead].previous);
      context.Prefetch(input[kOperationsAhead]);
      const Value value = Arrive(context, operation, input);
      Value news;
      Vector any = hn::Zero(Tag());
      for (int k = 0; k < kLevels; ++k) {
        news.levels[k] = NewEntries(value, context.Lanes(operation.previous, k), k);
        any = hn::Or(any, news.levels[k]);
      }
      context.Store(value, operation.slot);
      if (LowBits(any) == 0) continue;
      std::array<uint64_t, kLevels> bits;
      for (int k = 0; k < kLevels; ++k) bits[k] = LowBits(news.levels[k]);
      OfferEntries(operation, bits);
    }
    cursor.arrival += stage.arrivals;
    cursor.arrival_input = input;
  }

  // Sets the low bit in the lanes that have a new entry: `value` is not covered, and beats both the
  // stop's previous value and the level with one transfer fewer.
  static HWY_INLINE Vector NewEntries(const Value& value, const Lane* before, int level) {
    Vector known = hn::Load(Tag(), before);
    if (level > 0) known = hn::Max(known, value.levels[level - 1]);
    const Vector now = value.levels[level];
    return hn::AndNot(now, hn::VecFromMask(Tag(), hn::Not(hn::Eq(now, known))));
  }

  static HWY_INLINE uint64_t LowBits(Vector lanes) {
    std::array<uint8_t, sizeof(uint64_t)> bytes = {};
    hn::StoreMaskBits(Tag(), hn::TestBit(lanes, hn::Set(Tag(), 1)), bytes.data());
    uint64_t bits = 0;
    for (size_t i = 0; i * 8 < kLanes; ++i) bits |= uint64_t{bytes[i]} << i * 8;
    return bits;
  }

  // A backward sweep's finds are read in reverse, so it writes the levels in reverse too.
  HWY_NOINLINE void OfferEntries(const StopOperation& operation,
                                 const std::array<uint64_t, kLevels>& bits) {
    if constexpr (kMayBeTooShallow) {
      ledger_.NoteTopEntries(operation, bits.back(), context_.Lanes(operation.slot, kLevels - 1));
    }
    if (ledger_.IsOutside(operation)) [[unlikely]] {
      for (int k = 0; k < kLevels; ++k) {
        ledger_.NoteOutsideEntries(operation, bits[k], context_.Lanes(operation.slot, k));
      }
    }
    if (!ledger_.Wants(operation)) return;
    uint32_t levels = 0;
    for (int k = 0; k < kLevels; ++k) levels |= bits[k] != 0 ? 1U << k : 0;
    while (levels != 0) {
      const int k = forward_ ? std::countr_zero(levels) : std::bit_width(levels) - 1;
      levels ^= 1U << k;
      ledger_.AddEntries(operation, k, bits[k], context_.Lanes(operation.slot, k));
    }
  }

  // Iterates a circular stage to its fixed point, without recording entries.
  HWY_NOINLINE void Settle(const Stage& stage, const SweepCursor& start) {
    const std::span arrivals(start.arrival, stage.arrivals);
    for (const StopOperation& operation : arrivals) {
      std::fill_n(context_.Lanes(operation.slot, 0), kSlotSize, 0);
    }
    for (bool rising = true; rising;) {
      SweepCursor cursor = start;
      RunDeparturesAndHops(stage, cursor);
      rising = false;
      for (const StopOperation& operation : arrivals) {
        const Value before = context_.Load(operation.slot);
        const Value value = Arrive(context_, operation, cursor.arrival_input);
        for (int k = 0; k < kLevels; ++k) {
          rising |= !hn::AllTrue(Tag(), hn::Eq(before.levels[k], value.levels[k]));
        }
        context_.Store(value, operation.slot);
      }
    }
  }

  BlockLedger& ledger_;
  const SweepProgram& program_;
  const bool forward_;
  const hwy::AlignedFreeUniquePtr<Lane[]> memory_;
  const Context context_;
  std::array<HubRank, kLanes + 1> hubs_{};  // By lane, from 1.

  // Masks to load at an offset: 1 in all lanes from some lane on, and all bits in a single lane.
  std::array<Lane, 2 * kLanes> covers_{};
  std::array<Lane, 2 * kLanes> singles_{};
};

template <typename Lane, int kLevels = kTransferLevels>
void SweepLanes(BlockLedger& ledger) {
  if constexpr (kLevels > 1) {
    constexpr int kFewer = kLevels > kFewestLevels ? kLevels - 1 : 1;
    if (ledger.block().levels <= kFewer) return SweepLanes<Lane, kFewer>(ledger);
  }
  BlockSweep<Lane, kLevels>(ledger).Run();
}

void SweepBlock(BlockLedger& ledger) {
  if (ledger.block().width == LaneWidth::kNarrow) return SweepLanes<uint8_t>(ledger);
  SweepLanes<uint16_t>(ledger);
}

Kernel DescribeKernel() {
  return {hwy::TargetName(HWY_TARGET), hn::MaxLanes(LaneTag<uint8_t>()),
          hn::MaxLanes(LaneTag<uint16_t>()), &SweepBlock};
}

}  // namespace
}  // namespace hubline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hubline {

HWY_EXPORT(DescribeKernel);

Kernel ChooseKernel(Instructions instructions) {
  if (instructions == Instructions::kPortable) return (HWY_CHOOSE_FALLBACK(DescribeKernel))();
  return HWY_DYNAMIC_DISPATCH(DescribeKernel)();
}

}  // namespace hubline
#endif
