#include "server/http/wire.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <new>
#include <string>

namespace hubline {
namespace {

constexpr size_t kMostBytesAtOnce = 1 << 20;

auto PemReader(const std::string& pem) {
  return std::unique_ptr<BIO, decltype(&BIO_free)>(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
}

template <typename Visit>
void VisitCertificates(const std::string& pem, const Visit& visit) {
  const auto reader = PemReader(pem);
  while (X509* const certificate = PEM_read_bio_X509(reader.get(), nullptr, nullptr, nullptr)) {
    visit(certificate);
    X509_free(certificate);
  }
}

}  // namespace

// A step that fails leaves a context that refuses every handshake.
TlsContext MakeTlsContext(const TlsFiles& files) {
  if (files.certificate.empty()) return nullptr;
  SSL_CTX* const tls = SSL_CTX_new(TLS_server_method());
  if (tls == nullptr) throw std::bad_alloc();
  SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
  // A resumed session would skip the check of the client's certificate.
  SSL_CTX_set_options(tls, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_session_cache_mode(tls, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(tls, 0);
  SSL_CTX_set_mode(tls, SSL_MODE_RELEASE_BUFFERS);
  VisitCertificates(files.certificate, [&](X509* certificate) {
    if (SSL_CTX_get0_certificate(tls) == nullptr) {
      SSL_CTX_use_certificate(tls, certificate);
    } else {
      SSL_CTX_add1_chain_cert(tls, certificate);
    }
  });
  EVP_PKEY* const key =
      PEM_read_bio_PrivateKey(PemReader(files.key).get(), nullptr, nullptr, nullptr);
  SSL_CTX_use_PrivateKey(tls, key);
  EVP_PKEY_free(key);
  VisitCertificates(files.client_authorities, [&](X509* authority) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(tls), authority);
    SSL_CTX_add_client_CA(tls, authority);
  });
  if (!files.client_authorities.empty()) {
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  }
  ERR_clear_error();
  return {tls, SSL_CTX_free};
}

Wire::Wire(int socket, const TlsContext& tls) : socket_(socket), tls_(nullptr, SSL_free) {
  if (tls == nullptr) return;
  tls_.reset(SSL_new(tls.get()));
  if (tls_ == nullptr) throw std::bad_alloc();
  SSL_set_fd(tls_.get(), socket);
  SSL_set_accept_state(tls_.get());  // The first read shakes hands.
}

bool Wire::AwaitInput(Deadline deadline) {
  return (tls_ && SSL_has_pending(tls_.get()) == 1) || Await(POLLIN, deadline);
}

size_t Wire::Read(std::span<char> bytes, Deadline deadline) {
  const auto most = static_cast<int>(std::min(bytes.size(), kMostBytesAtOnce));
  while (std::chrono::steady_clock::now() < deadline) {
    const auto count = tls_ ? SSL_read(tls_.get(), bytes.data(), most)
                            : static_cast<int>(recv(socket_, bytes.data(), most, 0));
    if (count > 0) return count;
    if (!AwaitRetry(count, POLLIN, deadline)) break;
  }
  return 0;
}

bool Wire::Write(std::string_view bytes, Deadline deadline) {
  while (!bytes.empty()) {
    const auto most = static_cast<int>(std::min(bytes.size(), kMostBytesAtOnce));
    const auto count = tls_ ? SSL_write(tls_.get(), bytes.data(), most)
                            : static_cast<int>(send(socket_, bytes.data(), most, MSG_NOSIGNAL));
    if (count > 0) {
      bytes.remove_prefix(count);
    } else if (!AwaitRetry(count, POLLOUT, deadline)) {
      return false;
    }
  }
  return true;
}

bool Wire::HasPeerLeft() const {
  pollfd watched{.fd = socket_, .events = POLLRDHUP};
  return poll(&watched, 1, 0) > 0;
}

void Wire::SayGoodbye() {
  if (tls_ && SSL_is_init_finished(tls_.get()) == 1) SSL_shutdown(tls_.get());
  tls_.reset();
  shutdown(socket_, SHUT_WR);
  const Deadline deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  std::array<char, 16 << 10> dropped;
  while (Read(dropped, deadline) > 0) {
  }
}

bool Wire::AwaitRetry(int result, int16_t event, Deadline deadline) {
  if (!tls_) return result < 0 && (errno == EAGAIN || errno == EINTR) && Await(event, deadline);
  const int error = SSL_get_error(tls_.get(), result);
  ERR_clear_error();
  if (error == SSL_ERROR_WANT_READ) return Await(POLLIN, deadline);
  return error == SSL_ERROR_WANT_WRITE && Await(POLLOUT, deadline);
}

bool Wire::Await(int16_t event, Deadline deadline) const {
  const auto left =
      std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
  pollfd watched{.fd = socket_, .events = event};
  return left.count() > 0 && poll(&watched, 1, static_cast<int>(left.count())) != 0;
}

}  // namespace hubline
