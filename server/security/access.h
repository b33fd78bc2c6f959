// Decides who may call what. Thread-safe. No error repeats a token.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace hubline {

// docs/security.md says which RPCs each role may call.
enum class Role : uint8_t { kQuery, kIngest, kAdmin };

inline constexpr std::array kRoles = {Role::kQuery, Role::kIngest, Role::kAdmin};

inline const char* RoleName(Role role) {
  constexpr std::array kNames = {"query", "ingest", "admin"};
  return kNames[static_cast<size_t>(role)];
}

class Roles {
 public:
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

struct Token {
  std::string secret;
  Roles roles;

  friend bool operator==(const Token&, const Token&) = default;
};

// Each line is `ROLE[,ROLE] TOKEN`, blank, or a comment that starts with '#'.
absl::StatusOr<std::vector<Token>> ParseTokens(const std::string& text);

enum class Anyone : uint8_t { kAtAll, kWithAnyRole };

// Who may make a call.
using Audience = std::variant<Role, Anyone>;

class AccessPolicy {
 public:
  AccessPolicy() = default;  // Refuses everybody.

  // The `open` roles need no token. With no list of tokens, the other roles are closed.
  AccessPolicy(std::optional<std::vector<Token>> tokens, Roles open)
      : tokens_(std::move(tokens)), open_(open) {}

  bool IsOpen(Role role) const { return open_.Has(role); }
  bool has_tokens() const { return tokens_.has_value(); }

  // `authorization` is the call's header of that name, or empty. Fails with Unauthenticated or
  // PermissionDenied.
  absl::Status Check(Audience audience, std::string_view authorization) const;

  friend bool operator==(const AccessPolicy&, const AccessPolicy&) = default;

 private:
  Roles RolesOf(std::string_view secret) const;

  std::optional<std::vector<Token>> tokens_;
  Roles open_;
};

}  // namespace hubline
