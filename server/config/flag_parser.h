// Declares flags and reads them, and keeps CLI11 out of the files that declare them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/config/flag_sources.h"
#include "server/config/flag_values.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace hubline {

class FlagParser {
 public:
  // Takes one value. The message of its error completes "must be ...".
  using Store = std::function<absl::Status(const std::string&)>;

  FlagParser(const std::string& program, const std::string& description);
  ~FlagParser();

  // A name has its dashes, and a target must outlive Parse. The help keeps the order of these
  // calls.
  void Add(const std::string& name, const FlagValue& value, const std::string& help);
  void AddText(const std::string& name, const std::string& placeholder, std::string& target,
               const std::string& help);
  void AddSwitch(const std::string& name, bool& target, const std::string& help);
  void AddRepeated(const std::string& name, const std::string& placeholder, const Store& store,
                   const std::string& help);
  void AddRepeated(const std::string& name, const std::string& placeholder,
                   std::vector<std::string>& target, const std::string& help);
  void AddFlagFile();
  void AddVersion(const std::string& text);

  // Both flags must have been added.
  void Exclude(const std::string& name, const std::string& other);
  void Need(const std::string& name, const std::string& other);

  // Stores the flags of all sources. Returns what --help or --version asks for, or else nothing.
  absl::StatusOr<std::string> Parse(const std::vector<std::string>& command_line);

  // An error for a message that starts with a flag. It says where Parse found that flag.
  absl::Status Refuse(const std::string& message) const;

 private:
  std::unique_ptr<CLI::App> app_;
  GatheredFlags gathered_;
};

}  // namespace hubline
