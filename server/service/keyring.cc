#include "server/service/keyring.h"

#include <filesystem>
#include <string>
#include <system_error>
#include <utility>

#include "spdlog/spdlog.h"

namespace hubline {
namespace {

// A pipe can be read only once.
bool IsPipe(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored);
}

}  // namespace

bool Keyring::Refresh(bool requested) {
  const SecurityArguments& files = flags_.arguments;
  absl::Status fault = RefreshTokens(requested);
  bool changed = false;
  if (!IsPipe(files.certificate_file) && !IsPipe(files.key_file) && !IsPipe(files.client_ca_file)) {
    const absl::StatusOr<TlsFiles> tls = ReadTlsFiles(files);
    fault.Update(tls.status());
    changed = tls.ok() && std::exchange(tls_, *tls) != *tls;
  }
  if (changed) spdlog::info("the files for TLS have changed, and new connections use them");
  const bool news = std::exchange(last_fault_, fault) != fault;
  if (!fault.ok() && (news || requested)) {
    spdlog::error("what was read last stays in force: {}", std::string(fault.message()));
  }
  return changed;
}

absl::Status Keyring::RefreshTokens(bool requested) {
  if (flags_.arguments.token_file.empty() || IsPipe(flags_.arguments.token_file)) {
    return absl::OkStatus();
  }
  const std::shared_ptr<const AccessPolicy> before = access_;
  absl::StatusOr<AccessPolicy> access =
      ReadAccessPolicy(flags_.arguments, /*trusts_all=*/false, /*may_be_empty=*/true);
  if (!access.ok() || *access == *before) return access.status();
  if (!requested) access = ReadAccessPolicy(flags_.arguments, false, /*may_be_empty=*/false);
  if (!access.ok()) return access.status();
  access_ = std::make_shared<const AccessPolicy>(*std::move(access));
  ++edition_;
  spdlog::info("the tokens have changed");
  return absl::OkStatus();
}

const absl::Status& Pass::Check() {
  if (const uint64_t edition = keyring_.edition_; std::exchange(edition_, edition) != edition) {
    // Which roles are open never changes, and the flags tell that without a lock.
    const auto* const role = std::get_if<Role>(&audience_);
    if (role != nullptr && keyring_.flags_.access.IsOpen(*role)) return verdict_;
    verdict_ = keyring_.access_.load()->Check(audience_, authorization_);
  }
  return verdict_;
}

}  // namespace hubline
