// A call of gRPC's generic service, made blocking. That service hands a call over before its
// request has been read, so a caller that is refused costs no memory.
#pragma once

#include <chrono>

#include "grpcpp/generic/async_generic_service.h"
#include "server/service/exchange.h"

namespace hubline {

class GrpcExchange final : public Exchange {
 public:
  // Asks for the next call. Once that has come, `arrivals` yields this object as a tag.
  GrpcExchange(grpc::AsyncGenericService& service, grpc::ServerCompletionQueue& arrivals,
               std::chrono::seconds stall_time);
  ~GrpcExchange() override;

  const char* transport() const override { return "grpc"; }
  std::string_view path() const override { return context_.method(); }
  std::string_view authorization() const override;
  size_t connection() const override;
  absl::Status CheckCaller() override;
  std::optional<int64_t> AwaitRequest(bool may_idle) override;
  absl::StatusOr<std::string> TakeRequest() override;
  bool Send(const google::protobuf::Message& reply) override;
  void Finish(const absl::Status& status, const google::protobuf::Message* reply) override;

 private:
  // Waits for the one operation under way, and returns whether it worked.
  bool Complete(bool may_idle = false);

  const std::chrono::seconds stall_time_;
  grpc::CompletionQueue events_;  // Its tags are `this` for an operation, and &ended_.
  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  grpc::ByteBuffer request_;
  bool ended_ = false;
};

}  // namespace hubline
