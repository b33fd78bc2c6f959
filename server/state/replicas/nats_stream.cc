#include "server/state/replicas/nats_stream.h"

#include <nats/nats.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <mutex>
#include <optional>
#include <random>
#include <stop_token>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/pause.h"

namespace hubline {
namespace {

constexpr int64_t kRequestMilliseconds = 2000;
constexpr int64_t kListeningMilliseconds = 100;
constexpr int kMostPingsUnanswered = 3;
constexpr std::chrono::milliseconds kReconnectionPause(200);

// A partitioned node keeps its clients but cannot serve the stream, so reconnect after this long.
constexpr std::chrono::seconds kLongestUselessLink(5);

constexpr std::chrono::seconds kLongestHandshake(3);

// A starting cluster gets this long to bring up all nodes, before the stream is made with fewer.
constexpr int kWantedCopies = 3;
constexpr std::chrono::seconds kWaitForAllNodes(5);

// Longer messages would hold up the broker's other traffic.
constexpr int64_t kLongestNatsMessage = 256 << 10;

constexpr auto kNoJetStreamError = static_cast<jsErrCode>(0);  // The library has no name for it.

using OwnedOptions = std::unique_ptr<natsOptions, decltype(&natsOptions_Destroy)>;

absl::StatusCode CodeOf(natsStatus status, jsErrCode code) {
  if (code == JSAccountResourcesExceededErr || code == JSInsufficientResourcesErr ||
      code == JSStorageResourcesExceededErr || code == JSStreamStoreFailedErr) {
    return absl::StatusCode::kResourceExhausted;
  }
  return status == NATS_NOT_FOUND ? absl::StatusCode::kNotFound : absl::StatusCode::kUnavailable;
}

// Call it on the thread that failed, before any other call of the library.
absl::Status NatsError(const char* what, natsStatus status, jsErrCode code = kNoJetStreamError) {
  natsStatus last = NATS_OK;
  const char* const detail = nats_GetLastError(&last);
  std::string text = natsStatus_GetText(status);
  if (last == status && detail != nullptr && status != NATS_TIMEOUT) {
    text = detail;
    const size_t place = text.find("): ");  // It starts with a line of the library's source.
    if (text.starts_with('(') && place != std::string::npos) text.erase(0, place + 3);
  }
  return {CodeOf(status, code), absl::StrCat(what, ": ", text)};
}

absl::Status NotFoundAsUnavailable(const absl::Status& status) {
  return absl::IsNotFound(status) ? absl::UnavailableError(status.message()) : status;
}

natsStatus SetCredentials(const NatsOptions& from, natsOptions* to) {
  if (!from.credentials_file.empty()) {
    return natsOptions_SetUserCredentialsFromFiles(to, from.credentials_file.c_str(), nullptr);
  }
  if (!from.token.empty()) return natsOptions_SetToken(to, from.token.c_str());
  if (from.user.empty()) return NATS_OK;
  return natsOptions_SetUserInfo(to, from.user.c_str(), from.password.c_str());
}

natsStatus SetTls(const NatsOptions& from, natsOptions* to) {
  if (!from.tls) return NATS_OK;
  natsStatus status = natsOptions_SetSecure(to, true);
  if (status == NATS_OK && !from.ca_file.empty()) {
    status = natsOptions_LoadCATrustedCertificates(to, from.ca_file.c_str());
  }
  if (status != NATS_OK || from.certificate_file.empty()) return status;
  return natsOptions_LoadCertificatesChain(to, from.certificate_file.c_str(),
                                           from.key_file.c_str());
}

natsStatus SetServers(const std::vector<std::string>& servers, natsOptions* to) {
  std::vector<std::string> urls;
  urls.reserve(servers.size());  // So that the texts stay where they are.
  std::vector<const char*> texts;
  texts.reserve(servers.size());
  for (const std::string& server : servers) {
    texts.push_back(urls.emplace_back("nats://" + server).c_str());
  }
  return natsOptions_SetServers(to, texts.data(), static_cast<int>(texts.size()));
}

// All but the servers.
absl::StatusOr<OwnedOptions> MakeNatsOptions(const NatsOptions& from) {
  natsOptions* to = nullptr;
  natsStatus status = natsOptions_Create(&to);
  OwnedOptions owned(to, natsOptions_Destroy);
  const auto set = [&](auto setter, auto... values) {
    if (status == NATS_OK) status = setter(to, values...);
  };
  set(natsOptions_SetNoRandomize, true);
  set(natsOptions_SetName, "hubline-server");
  set(natsOptions_SetTimeout, kRequestMilliseconds);
  set(natsOptions_SetWriteDeadline, kRequestMilliseconds);
  set(natsOptions_SetPingInterval, kRequestMilliseconds);
  set(natsOptions_SetMaxPingsOut, kMostPingsUnanswered);
  set(natsOptions_SetSendAsap, true);
  // The library would keep what is published meanwhile, and send it long after it was refused.
  set(natsOptions_SetAllowReconnect, false);
  if (status == NATS_OK) status = SetCredentials(from, to);
  if (status == NATS_OK) status = SetTls(from, to);
  if (status != NATS_OK) return NatsError("cannot use the settings for the broker", status);
  return owned;
}

// Interrupts this thread's blocking reads now and then, for as long as it lives. The library has no
// time limit on a TLS handshake, so a broker that stalls in one would hold the thread for ever.
class HandshakeAlarm {
 public:
  HandshakeAlarm() {
    struct sigaction interrupt = {};  // Without SA_RESTART.
    interrupt.sa_handler = [](int /*signal*/) {};
    sigaction(SIGURG, &interrupt, nullptr);
    ringer_ = std::jthread([this, sleeper = pthread_self()](const std::stop_token& stop) {
      while (Pause(kLongestHandshake, stop)) {
        rang_ = true;
        pthread_kill(sleeper, SIGURG);
      }
    });
  }

  bool rang() const { return rang_; }

 private:
  std::atomic<bool> rang_ = false;
  std::jthread ringer_;
};

// Nothing may remove a message but the replicas' own purge.
absl::Status CheckKeepsAll(const jsStreamConfig& config) {
  const bool is_limited = config.MaxMsgs > 0 || config.MaxBytes > 0;
  const char* fault = nullptr;
  if (config.Storage != js_FileStorage) fault = "is in memory";
  if (config.Retention != js_LimitsPolicy) fault = "keeps messages only for consumers";
  if (config.MaxAge > 0) fault = "has an age limit";
  if ((is_limited && config.Discard != js_DiscardNew) || config.MaxMsgsPerSubject > 0) {
    fault = "discards old messages when it is full";
  }
  if (fault == nullptr) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "stream ", config.Name, " ", fault,
      ", and so can lose acknowledged updates; delete it, or name another by --delay_log_stream"));
}

// One connection. Once it is closed or given up, another takes its place.
struct NatsLink {
  NatsLink() = default;
  NatsLink(const NatsLink&) = delete;
  NatsLink& operator=(const NatsLink&) = delete;

  ~NatsLink() {
    natsSubscription_Destroy(notes);
    jsCtx_Destroy(jetstream);
    natsConnection_Destroy(connection);
  }

  natsConnection* connection = nullptr;
  jsCtx* jetstream = nullptr;
  natsSubscription* notes = nullptr;

  std::atomic<std::chrono::steady_clock::time_point> useful_at;
  std::atomic<bool> given_up = false;
};

using LinkOrError = absl::StatusOr<std::shared_ptr<NatsLink>>;

class NatsStream final : public Stream {
 public:
  NatsStream(const NatsOptions& options, OwnedOptions library_options)
      : name_(options.stream),
        copies_(options.copies),
        library_options_(std::move(library_options)),
        servers_(options.servers) {
    std::ranges::shuffle(servers_, std::random_device());  // To spread replicas over the nodes.
  }

  absl::Status Start() {
    if (const natsStatus status = Connect();
        status == NATS_CONNECTION_AUTH_FAILED || status == NATS_SSL_ERROR ||
        status == NATS_SECURE_CONNECTION_WANTED || status == NATS_SECURE_CONNECTION_REQUIRED) {
      return Link().status();
    }
    if (absl::Status fit = Measure().status(); absl::IsFailedPrecondition(fit)) return fit;
    thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
    return absl::OkStatus();
  }

  absl::StatusOr<uint64_t> Publish(std::string_view message) override {
    ASSIGN_OR_RETURN(const auto link, Link());
    jsPubAck* receipt = nullptr;
    jsErrCode code = kNoJetStreamError;
    const natsStatus status =
        js_Publish(&receipt, link->jetstream, log_subject_.c_str(), message.data(),
                   static_cast<int>(message.size()), nullptr, &code);
    if (status != NATS_OK) {
      return NotFoundAsUnavailable(NatsError("cannot write to the stream", status, code));
    }
    const absl::Cleanup destroy = [receipt] { jsPubAck_Destroy(receipt); };
    return receipt->Sequence;
  }

  size_t longest_message() const override { return longest_message_; }

  absl::StatusOr<StreamMessage> Get(uint64_t position) override {
    ASSIGN_OR_RETURN(const auto link, Link());
    natsMsg* found = nullptr;
    jsErrCode code = kNoJetStreamError;
    const natsStatus status =
        js_GetMsg(&found, link->jetstream, name_.c_str(), position, nullptr, &code);
    if (status != NATS_OK) return NatsError("cannot read the stream", status, code);
    const absl::Cleanup destroy = [found] { natsMsg_Destroy(found); };
    return StreamMessage{position, natsMsg_GetTime(found), std::string(DataOf(found))};
  }

  absl::StatusOr<StreamExtent> Measure() override {
    ASSIGN_OR_RETURN(const auto link, Link());
    absl::StatusOr<StreamExtent> extent = MeasureThrough(*link);
    const auto now = std::chrono::steady_clock::now();
    if (extent.ok()) link->useful_at = now;
    if (now - link->useful_at.load() > kLongestUselessLink) link->given_up = true;
    return extent;
  }

  uint64_t connections() const override { return connections_; }

  absl::Status PurgeThrough(uint64_t position) override {
    ASSIGN_OR_RETURN(const auto link, Link());
    jsOptions options;
    jsOptions_Init(&options);
    options.Stream.Purge.Sequence = position + 1;
    jsErrCode code = kNoJetStreamError;
    const natsStatus status = js_PurgeStream(link->jetstream, name_.c_str(), &options, &code);
    return status == NATS_OK ? absl::OkStatus() : NatsError("cannot purge", status, code);
  }

  void Broadcast(std::string_view note) override {
    const LinkOrError link = Link();
    if (!link.ok()) return;
    natsConnection_Publish((*link)->connection, note_subject_.c_str(), note.data(),
                           static_cast<int>(note.size()));
  }

  void Listen(Listener listener) override {
    const std::scoped_lock lock(listener_mutex_);
    listener_ = std::move(listener);
  }

 private:
  static std::string_view DataOf(const natsMsg* message) {
    const int length = natsMsg_GetDataLength(message);
    return length == 0 ? std::string_view() : std::string_view(natsMsg_GetData(message), length);
  }

  LinkOrError Link() const {
    const std::scoped_lock lock(mutex_);
    return link_;
  }

  // Each try starts with another node.
  natsStatus Connect() {
    std::ranges::rotate(servers_, servers_.begin() + 1);
    auto link = std::make_shared<NatsLink>();
    jsOptions options;
    jsOptions_Init(&options);
    options.Wait = kRequestMilliseconds;
    natsStatus status = SetServers(servers_, library_options_.get());
    if (status == NATS_OK) {
      const HandshakeAlarm alarm;
      status = natsConnection_Connect(&link->connection, library_options_.get());
      if (status == NATS_SSL_ERROR && alarm.rang()) status = NATS_TIMEOUT;
    }
    if (status == NATS_OK) {
      status = natsConnection_JetStream(&link->jetstream, link->connection, &options);
    }
    if (status == NATS_OK) {
      status = natsConnection_SubscribeSync(&link->notes, link->connection, note_subject_.c_str());
    }
    const std::scoped_lock lock(mutex_);
    if (status == NATS_OK) {
      longest_message_ =
          std::min(kLongestNatsMessage, natsConnection_GetMaxPayload(link->connection));
      link->useful_at = std::chrono::steady_clock::now();
      ++connections_;
      link_ = std::move(link);
    } else {
      link_ = NotFoundAsUnavailable(NatsError("cannot connect to the broker", status));
    }
    return status;
  }

  absl::StatusOr<StreamExtent> MeasureThrough(const NatsLink& link) {
    jsStreamInfo* info = nullptr;
    jsErrCode code = kNoJetStreamError;
    natsStatus status = js_GetStreamInfo(&info, link.jetstream, name_.c_str(), nullptr, &code);
    const bool missing = status == NATS_NOT_FOUND;
    if (missing) status = MakeStream(link, info, code);
    if (status == NATS_OK) short_of_nodes_since_.reset();
    if (status != NATS_OK) {
      const char* const what = missing ? "cannot make the stream" : "cannot reach the stream";
      return NotFoundAsUnavailable(NatsError(what, status, code));
    }
    const absl::Cleanup destroy = [info] { jsStreamInfo_Destroy(info); };
    RETURN_IF_ERROR(CheckKeepsAll(*info->Config));
    // Without a leader any node answers, however far behind it is.
    if (const jsClusterInfo* const cluster = info->Cluster;
        cluster != nullptr && (cluster->Leader == nullptr || *cluster->Leader == '\0')) {
      return absl::UnavailableError("the stream has no leader");
    }
    return StreamExtent{info->State.FirstSeq, info->State.LastSeq, info->State.Bytes};
  }

  // Whichever replica is first decides, and the others then find the stream there.
  natsStatus MakeStream(const NatsLink& link, jsStreamInfo*& info, jsErrCode& code) {
    natsStatus status = AddStream(link, copies_ > 0 ? copies_ : kWantedCopies, info, code);
    if (status == NATS_OK || copies_ > 0) return status;
    if (code == JSStreamReplicasNotSupportedErr) return AddStream(link, 1, info, code);
    if (code != JSClusterNoPeersErr && code != JSInsufficientResourcesErr) return status;
    const auto now = std::chrono::steady_clock::now();
    short_of_nodes_since_ = short_of_nodes_since_.value_or(now);
    if (now - *short_of_nodes_since_ < kWaitForAllNodes) return status;
    status = AddStream(link, 2, info, code);
    return status == NATS_OK ? status : AddStream(link, 1, info, code);
  }

  natsStatus AddStream(const NatsLink& link, int copies, jsStreamInfo*& info,
                       jsErrCode& code) const {
    const char* subject = log_subject_.c_str();
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = name_.c_str();
    config.Subjects = &subject;
    config.SubjectsLen = 1;
    config.Storage = js_FileStorage;
    config.Replicas = copies;
    config.Discard = js_DiscardNew;  // If an operator sets a limit, it must not drop a checkpoint.
    return js_AddStream(&info, link.jetstream, &config, nullptr, &code);
  }

  void Run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const LinkOrError link = Link();
      if (link.ok() && !(*link)->given_up && !natsConnection_IsClosed((*link)->connection)) {
        HearNote(**link);
      } else if (Connect() != NATS_OK) {
        std::this_thread::sleep_for(kReconnectionPause);
      }
    }
  }

  void HearNote(const NatsLink& link) {
    natsMsg* note = nullptr;
    if (natsSubscription_NextMsg(&note, link.notes, kListeningMilliseconds) != NATS_OK) return;
    const absl::Cleanup destroy = [note] { natsMsg_Destroy(note); };
    const std::scoped_lock lock(listener_mutex_);
    if (listener_) listener_(DataOf(note));
  }

  const std::string name_;
  const std::string log_subject_ = name_ + ".log";
  const std::string note_subject_ = name_ + ".notes";
  const int copies_;

  std::optional<std::chrono::steady_clock::time_point> short_of_nodes_since_;  // For Measure.

  // For the thread that connects.
  const OwnedOptions library_options_;
  std::vector<std::string> servers_;

  std::atomic<size_t> longest_message_ = kLongestNatsMessage;
  std::atomic<uint64_t> connections_ = 0;

  mutable std::mutex mutex_;
  LinkOrError link_;

  std::mutex listener_mutex_;  // Held while the listener runs.
  Listener listener_;

  std::jthread thread_;  // Last, so that it stops before the rest goes.
};

}  // namespace

absl::StatusOr<std::unique_ptr<Stream>> OpenNatsStream(const NatsOptions& options) {
  ASSIGN_OR_RETURN(OwnedOptions library_options, MakeNatsOptions(options));
  auto stream = std::make_unique<NatsStream>(options, std::move(library_options));
  RETURN_IF_ERROR(stream->Start());
  return stream;
}

}  // namespace hubline
