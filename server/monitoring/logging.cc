#include "server/monitoring/logging.h"

#include <ctime>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/text/printable.h"
#include "google/protobuf/stubs/logging.h"
#include "grpc/support/log.h"
#include "spdlog/pattern_formatter.h"
#include "spdlog/sinks/stdout_color_sinks.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

// Stands for the message in a pattern.
class EscapedMessage final : public spdlog::custom_flag_formatter {
 public:
  explicit EscapedMessage(LogFormat log_format) : log_format_(log_format) {}

  void format(const spdlog::details::log_msg& entry, const std::tm& /*time*/,
              spdlog::memory_buf_t& line) override {
    for (const char c : Printable({entry.payload.data(), entry.payload.size()})) {
      if (log_format_ == LogFormat::kJson && (c == '"' || c == '\\')) line.push_back('\\');
      line.push_back(c);
    }
  }

  std::unique_ptr<spdlog::custom_flag_formatter> clone() const override {
    return std::make_unique<EscapedMessage>(log_format_);
  }

 private:
  LogFormat log_format_;
};

void LogFromGrpc(gpr_log_func_args* entry) {
  // gRPC may quote a call's headers.
  if (absl::StrContains(absl::AsciiStrToLower(entry->message), "authorization")) return;
  spdlog::debug("gRPC: {}", entry->message);
}

void LogFromProtobuf(google::protobuf::LogLevel /*level*/, const char* /*file*/, int /*line*/,
                     const std::string& message) {
  spdlog::debug("Protobuf: {}", message);
}

}  // namespace

void StartLogging(LogLevel level, LogFormat format) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("hubline"));
  auto formatter = std::make_unique<spdlog::pattern_formatter>();
  formatter->add_flag<EscapedMessage>('*', format);
  formatter->set_pattern(format == LogFormat::kJson
                             ? R"({"time":"%Y-%m-%dT%H:%M:%S.%e%z","level":"%l","message":"%*"})"
                             : "%Y-%m-%dT%H:%M:%S.%e%z %^%l%$: %*");
  spdlog::set_formatter(std::move(formatter));
  spdlog::set_level(level);
  gpr_set_log_function(LogFromGrpc);
  google::protobuf::SetLogHandler(LogFromProtobuf);
}

std::string ReasonOf(const absl::Status& status) {
  return Printable(std::string(status.message()));
}

}  // namespace hubline
