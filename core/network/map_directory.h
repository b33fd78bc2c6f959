// Finds a map's addresses, landmarks and streets. Immutable, so any number of threads may share
// one.
//
// Only the streets of addresses are searched as names, so house numbers add little to a search.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/feed/streets.h"
#include "core/network/found_place.h"
#include "core/network/name_index.h"
#include "core/network/stop_directory.h"

namespace hubline {

class MapDirectory {
 public:
  // `streets` outlives this.
  explicit MapDirectory(const Streets& streets);

  // All that match a sound query, in no order.
  std::vector<FoundPlace> Matches(const StopQuery& query) const;

 private:
  using EntryIndex = Index<struct MapEntryTag>;

  struct Entry {
    PlaceKind kind;
    StreetNode position;
    uint32_t source;  // A position in MapPlaces::all, or for a street in Streets::names.
  };

  // What has one name.
  struct Bearers {
    std::vector<EntryIndex> entries;
    std::vector<std::pair<std::string, EntryIndex>> houses;  // By folded number.
  };

  // A street has many of these along its length, and anything else has one.
  struct Marker {
    StreetNode position;
    EntryIndex entry;
  };

  Bearers& BearersOf(const std::string& name);
  EntryIndex AddUnlessNear(const Entry& entry, double meters, std::vector<EntryIndex>& namesakes);
  void AddStreets();
  void MarkStreet(const Street& street, EntryIndex entry);
  void AddLandmarks();
  void AddAddresses();

  std::vector<FoundPlace> Named(const std::string& text) const;
  void AddHouses(const std::string& number, const std::string& street,
                 std::vector<FoundPlace>& places) const;
  std::vector<FoundPlace> Around(const Coordinates& point, double radius_meters) const;
  FoundPlace Spell(EntryIndex index, const NameFit& fit) const;

  const Streets& streets_;
  IndexedVector<EntryIndex, Entry> entries_;
  NameIndex names_;
  IndexedVector<NameId, Bearers> bearers_;
  std::vector<Marker> markers_;  // By latitude.
};

}  // namespace hubline
