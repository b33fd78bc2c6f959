// gRPC's standard reflection service, for callers that have any role. The one that gRPC ships
// cannot be given a token check or a limit.

#include <set>

#include "google/protobuf/descriptor.pb.h"
#include "grpc/reflection/v1alpha/reflection.pb.h"
#include "server/api/methods.h"

namespace hubline {
namespace {

using google::protobuf::FileDescriptor;
using grpc::reflection::v1alpha::ServerReflectionRequest;
using grpc::reflection::v1alpha::ServerReflectionResponse;

constexpr int64_t kMostReflectionBytes = 4096;

void AddFileAndImports(const FileDescriptor& file, std::set<const FileDescriptor*>& added,
                       ServerReflectionResponse& response) {
  if (!added.insert(&file).second) return;
  google::protobuf::FileDescriptorProto description;
  file.CopyTo(&description);
  response.mutable_file_descriptor_response()->add_file_descriptor_proto(
      description.SerializeAsString());
  for (int i = 0; i < file.dependency_count(); ++i) {
    AddFileAndImports(*file.dependency(i), added, response);
  }
}

absl::Status Reflect(const Gateway& gateway, const Invocation& it) {
  const auto& request = static_cast<const ServerReflectionRequest&>(it.request);
  auto& response = static_cast<ServerReflectionResponse&>(*it.response);
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  const auto& pool = *google::protobuf::DescriptorPool::generated_pool();
  const FileDescriptor* const file =
      request.has_file_by_filename()
          ? pool.FindFileByName(request.file_by_filename())
          : pool.FindFileContainingSymbol(request.file_containing_symbol());
  if (request.has_list_services()) {
    for (const auto* served : gateway.services()) {
      response.mutable_list_services_response()->add_service()->set_name(served->full_name());
    }
  } else if (request.has_all_extension_numbers_of_type()) {  // No message has any.
    response.mutable_all_extension_numbers_response()->set_base_type_name(
        request.all_extension_numbers_of_type());
  } else if (file != nullptr) {
    std::set<const FileDescriptor*> added;
    AddFileAndImports(*file, added, response);
  } else {
    response.mutable_error_response()->set_error_code(
        static_cast<int>(absl::StatusCode::kNotFound));
    response.mutable_error_response()->set_error_message("there is no such file or symbol");
  }
  return absl::OkStatus();
}

}  // namespace

void AddReflectionMethods(const Binder& api) {
  api.gateway.Add(*ServerReflectionRequest::descriptor()->file()->service(0),
                  "ServerReflectionInfo",
                  {Anyone::kWithAnyRole, &api.parts.capacity.side_streams, kMostReflectionBytes},
                  std::bind_front(Reflect, std::cref(api.gateway)));
}

}  // namespace hubline
