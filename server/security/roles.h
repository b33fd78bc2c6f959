// What a caller may do. docs/security.md says which RPCs each role owns.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace hubline {

enum class Role : uint8_t { kQuery, kIngest, kAdmin };

inline constexpr std::array kRoles = {Role::kQuery, Role::kIngest, Role::kAdmin};

inline const char* RoleName(Role role) {
  constexpr std::array kNames = {"query", "ingest", "admin"};
  return kNames[static_cast<size_t>(role)];
}

class Roles {
 public:
  Roles() = default;
  Roles(std::initializer_list<Role> roles) {
    for (const Role role : roles) Add(role);
  }

  void Add(Role role) { bits_ |= BitOf(role); }
  void AddIf(bool condition, Roles roles) {  // Without a branch on the condition.
    bits_ |= roles.bits_ * static_cast<unsigned>(condition);
  }

  bool Has(Role role) const { return (bits_ & BitOf(role)) != 0; }
  bool empty() const { return bits_ == 0; }

  friend bool operator==(const Roles&, const Roles&) = default;

 private:
  static unsigned BitOf(Role role) { return 1U << static_cast<unsigned>(role); }

  unsigned bits_ = 0;
};

}  // namespace hubline
