#include "server/security/access.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/text/lines.h"

namespace hubline {
namespace {

constexpr size_t kShortestToken = 16;
constexpr size_t kLongestToken = 512;

std::optional<Roles> ParseRoles(const std::string& text) {
  Roles roles;
  const std::vector<std::string> names = absl::StrSplit(text, ',');
  for (const std::string& name : names) {
    const auto found =
        std::ranges::find_if(kRoles, [&](Role role) { return name == RoleName(role); });
    if (found == kRoles.end()) return std::nullopt;
    roles.Add(*found);
  }
  return roles;
}

absl::StatusOr<Token> ParseTokenLine(const std::vector<std::string>& words) {
  const std::optional<Roles> roles = ParseRoles(words.front());
  if (words.size() != 2 || !roles) {
    return absl::InvalidArgumentError("must be ROLE[,ROLE] TOKEN, with query, ingest or admin");
  }
  const std::string& secret = words.back();
  if (secret.size() < kShortestToken || secret.size() > kLongestToken ||
      !std::ranges::all_of(secret, [](char c) { return absl::ascii_isgraph(c); })) {
    return absl::InvalidArgumentError(absl::StrCat("must have a token of ", kShortestToken, " to ",
                                                   kLongestToken, " visible ASCII characters"));
  }
  return Token{.secret = secret, .roles = *roles};
}

// The time that it takes depends on the two lengths alone.
bool IsSameSecret(std::string_view known, std::string_view offered) {
  volatile size_t difference = known.size() ^ offered.size();  // So that no loop ends early.
  for (size_t i = 0; i < known.size(); ++i) {
    const char other = i < offered.size() ? offered[i] : '\0';
    difference = difference | static_cast<unsigned char>(known[i] ^ other);
  }
  return difference == 0;
}

// Empty if the header is of another scheme.
std::string_view BearerOf(std::string_view authorization) {
  constexpr std::string_view kScheme = "Bearer ";
  const bool is_bearer = absl::StartsWithIgnoreCase({authorization.data(), authorization.size()},
                                                    {kScheme.data(), kScheme.size()});
  return is_bearer ? authorization.substr(kScheme.size()) : std::string_view();
}

}  // namespace

absl::StatusOr<std::vector<Token>> ParseTokens(const std::string& text) {
  std::vector<Token> tokens;
  const std::vector<std::string> lines = SplitLines(text);
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::vector<std::string> words =
        absl::StrSplit(lines[i], absl::ByAnyChar(" \t"), absl::SkipEmpty());
    if (words.empty() || words.front().starts_with('#')) continue;
    absl::StatusOr<Token> token = ParseTokenLine(words);
    if (!token.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("line ", i + 1, " ", token.status().message()));
    }
    tokens.push_back(*std::move(token));
  }
  return tokens;
}

absl::Status AccessPolicy::Check(Audience audience, std::string_view authorization) const {
  if (audience == Audience(Anyone::kAtAll)) return absl::OkStatus();
  const Role* const role = std::get_if<Role>(&audience);
  const auto suffice = [&](Roles roles) {
    return role == nullptr ? !roles.empty() : roles.Has(*role);
  };
  if (suffice(open_)) return absl::OkStatus();
  const char* const name = RoleName(role == nullptr ? Role::kQuery : *role);
  if (!tokens_) {
    return absl::PermissionDeniedError(
        absl::StrCat(name, " calls are closed, since the server listens beyond loopback; start it ",
                     "with --token_file or --open_", name));
  }
  const std::string_view secret = BearerOf(authorization);
  if (secret.empty()) {
    return absl::UnauthenticatedError(
        absl::StrCat("this call needs a bearer token with the ", name, " role"));
  }
  const Roles roles = RolesOf(secret);
  if (roles.empty()) return absl::UnauthenticatedError("the bearer token is not known");
  if (suffice(roles)) return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat("the bearer token lacks the ", name, " role"));
}

Roles AccessPolicy::RolesOf(std::string_view secret) const {
  Roles roles;
  for (const Token& token : *tokens_) roles.AddIf(IsSameSecret(token.secret, secret), token.roles);
  return roles;
}

}  // namespace hubline
