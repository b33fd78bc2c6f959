#include "server/grpc/grpc_exchange.h"

#include <functional>
#include <string>
#include <vector>

#include "grpc/grpc.h"

namespace hubline {
namespace {

grpc::ByteBuffer BufferOf(const google::protobuf::Message& message) {
  grpc::Slice bytes(message.ByteSizeLong());
  message.SerializeWithCachedSizesToArray(const_cast<uint8_t*>(bytes.begin()));
  return {&bytes, 1};
}

}  // namespace

GrpcExchange::GrpcExchange(grpc::AsyncGenericService& service,
                           grpc::ServerCompletionQueue& arrivals, std::chrono::seconds stall_time)
    : stall_time_(stall_time) {
  context_.AsyncNotifyWhenDone(&ended_);
  service.RequestCall(&context_, &stream_, &events_, &arrivals, this);
}

GrpcExchange::~GrpcExchange() {
  events_.Shutdown();
  void* tag = nullptr;
  for (bool ok = false; events_.Next(&tag, &ok);) {
  }
}

std::string_view GrpcExchange::authorization() const {
  const auto& headers = context_.client_metadata();
  const auto header = headers.find("authorization");
  if (header == headers.end()) return {};
  return {header->second.data(), header->second.size()};
}

size_t GrpcExchange::connection() const { return std::hash<std::string>()(context_.peer()); }

absl::Status GrpcExchange::CheckCaller() {
  if (context_.deadline() <= std::chrono::system_clock::now()) {
    return absl::DeadlineExceededError("the deadline passed while the call waited");
  }
  void* tag = nullptr;
  bool ok = false;
  ended_ = ended_ || events_.AsyncNext(&tag, &ok, gpr_inf_past(GPR_CLOCK_MONOTONIC)) ==
                         grpc::CompletionQueue::GOT_EVENT;
  return ended_ ? absl::CancelledError("the call was cancelled") : absl::OkStatus();
}

std::optional<int64_t> GrpcExchange::AwaitRequest(bool may_idle) {
  stream_.Read(&request_, this);
  if (!Complete(may_idle)) return std::nullopt;
  return request_.Length();
}

absl::StatusOr<std::string> GrpcExchange::TakeRequest() {
  std::vector<grpc::Slice> slices;
  request_.Dump(&slices);
  std::string bytes;
  bytes.reserve(request_.Length());
  for (const grpc::Slice& slice : slices) bytes.append(slice.begin(), slice.end());
  request_.Clear();
  return bytes;
}

bool GrpcExchange::Send(const google::protobuf::Message& reply) {
  stream_.Write(BufferOf(reply), this);
  return Complete();
}

void GrpcExchange::Finish(const absl::Status& status, const google::protobuf::Message* reply) {
  request_.Clear();
  if (reply != nullptr) {
    stream_.WriteAndFinish(BufferOf(*reply), {}, grpc::Status::OK, this);
  } else {
    // The two libraries number their codes alike.
    stream_.Finish({static_cast<grpc::StatusCode>(status.code()), std::string(status.message())},
                   this);
  }
  Complete();
}

bool GrpcExchange::Complete(bool may_idle) {
  using Clock = std::chrono::system_clock;
  Clock::time_point stalled = may_idle ? Clock::time_point::max() : Clock::now() + stall_time_;
  while (true) {
    void* tag = nullptr;
    bool ok = false;
    if (events_.AsyncNext(&tag, &ok, stalled) == grpc::CompletionQueue::TIMEOUT) {
      grpc_call_cancel_with_status(context_.c_call(), GRPC_STATUS_DEADLINE_EXCEEDED,
                                   "the caller stalled for the server's --stall_time", nullptr);
      stalled = Clock::time_point::max();
    } else if (tag == this) {
      return ok;
    } else {
      ended_ = true;
    }
  }
}

}  // namespace hubline
