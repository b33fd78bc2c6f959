// Typed positions in arrays. An "id" is the feed's own text; an "index" is ours.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <utility>
#include <vector>

namespace hubline {

template <typename Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(size_t value) : value_(static_cast<uint32_t>(value)) {}

  constexpr uint32_t value() const { return value_; }

  friend constexpr auto operator<=>(Index, Index) = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, Index index) {
    return Hash::combine(std::move(hash), index.value_);
  }

 private:
  uint32_t value_ = 0;
};

// A vector that only indices of type I can address.
template <typename I, typename T>
class IndexedVector {
 public:
  IndexedVector() = default;
  explicit IndexedVector(size_t size, const T& value = T()) : items_(size, value) {}

  decltype(auto) operator[](I index) { return items_[index.value()]; }
  decltype(auto) operator[](I index) const { return items_[index.value()]; }

  I Add(T item) {
    items_.push_back(std::move(item));
    return I(items_.size() - 1);
  }
  void Assign(size_t size, const T& value) { items_.assign(size, value); }

  bool Has(I index) const { return index.value() < items_.size(); }
  size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }

  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }

  auto indices() const {
    return std::views::iota(size_t{0}, items_.size()) |
           std::views::transform([](size_t position) { return I(position); });
  }

  friend bool operator==(const IndexedVector&, const IndexedVector&) = default;

 private:
  std::vector<T> items_;
};

using AgencyIndex = Index<struct AgencyTag>;
using StopIndex = Index<struct StopTag>;
using RouteIndex = Index<struct RouteTag>;
using ServiceIndex = Index<struct ServiceTag>;
using TripIndex = Index<struct TripTag>;
using StartIndex = Index<struct StartTag>;
using PatternIndex = Index<struct PatternTag>;
using HeadsignIndex = Index<struct HeadsignTag>;

}  // namespace hubline
