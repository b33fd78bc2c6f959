#include "server/grpc/tls_credentials.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string>

#include "grpcpp/security/tls_certificate_provider.h"
#include "grpcpp/security/tls_credentials_options.h"

namespace hubline {
namespace {

int NewMemoryFile() { return memfd_create("tls", MFD_CLOEXEC); }

std::string PathOfOpenFile(int file) { return "/proc/self/fd/" + std::to_string(file); }

// Atomic, so that gRPC never reads a half-written file.
void ReplaceContent(int file, const std::string& content) {
  const int next = NewMemoryFile();
  if (write(next, content.data(), content.size()) == std::ssize(content))
    dup3(next, file, O_CLOEXEC);
  close(next);
}

}  // namespace

TlsCredentials::TlsCredentials(const TlsFiles& files)
    : identity_(NewMemoryFile()), authorities_(NewMemoryFile()) {
  Renew(files);
  const bool mutual = !files.client_authorities.empty();
  grpc::experimental::TlsServerCredentialsOptions options(
      std::make_shared<grpc::experimental::FileWatcherCertificateProvider>(
          PathOfOpenFile(identity_), PathOfOpenFile(identity_),
          mutual ? PathOfOpenFile(authorities_) : "", /*refresh_interval_sec=*/1));
  options.watch_identity_key_cert_pairs();
  if (mutual) {
    options.watch_root_certs();
    options.set_cert_request_type(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  }
  credentials_ = grpc::experimental::TlsServerCredentials(options);
}

TlsCredentials::~TlsCredentials() {
  credentials_.reset();
  close(identity_);
  close(authorities_);
}

void TlsCredentials::Renew(const TlsFiles& files) const {
  ReplaceContent(identity_, files.certificate + files.key);
  ReplaceContent(authorities_, files.client_authorities);
}

}  // namespace hubline
