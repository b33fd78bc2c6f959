#include "clients/cli/syntax/flag_types.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/csv_input.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

void RequireUtf8(const char* name, const std::string& text) {
  if (IsUtf8(text)) return;
  throw CLI::ValidationError(absl::StrCat(name, " ", Quoted(text), " is not UTF-8"));
}

}  // namespace

CLI::Option* AddDuration(CLI::App& app, const char* name, std::optional<absl::Duration>& value,
                         const std::string& help) {
  const auto read = [name, &value](const std::string& text) {
    absl::Duration duration;
    if (!absl::ParseDuration(text, &duration) ||
        absl::AbsDuration(duration) == absl::InfiniteDuration()) {
      throw CLI::ValidationError(
          absl::StrCat(name, " ", Quoted(text), " is not a duration such as 90s, 5m or 1h30m"));
    }
    value = duration;
  };
  return app.add_option_function<std::string>(name, read, help)->type_name("DURATION");
}

CLI::Option* AddText(CLI::App& app, const char* name, std::string& value, const std::string& help) {
  const auto read = [name, &value](const std::string& text) {
    RequireUtf8(name, text);
    value = text;
  };
  return app.add_option_function<std::string>(name, read, help);
}

CLI::Option* AddTexts(CLI::App& app, const char* name, std::vector<std::string>& values,
                      const std::string& help) {
  const auto read = [name, &values](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) RequireUtf8(name, text);
    values = texts;
  };
  return app.add_option_function<std::vector<std::string>>(name, read, help)
      ->allow_extra_args(false);
}

CLI::Option* AddModes(CLI::App& app, std::vector<v1::Mode>& modes) {
  std::vector<std::string> words;
  for (int mode = v1::MODE_TRAM; mode <= v1::Mode_MAX; ++mode) {
    words.push_back(EnumWord(v1::Mode_Name(static_cast<v1::Mode>(mode)), "MODE_"));
  }
  const std::string known = absl::StrJoin(words, ", ");
  const auto read = [known, &modes](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      v1::Mode mode = v1::MODE_UNSPECIFIED;
      v1::Mode_Parse("MODE_" + absl::AsciiStrToUpper(SnakeCase(text)), &mode);
      if (mode == v1::MODE_UNSPECIFIED) {
        throw CLI::ValidationError(absl::StrCat("--modes ", Quoted(text), " is none of ", known));
      }
      modes.push_back(mode);
    }
  };
  return app
      .add_option_function<std::vector<std::string>>("--modes", read, "Only these of: " + known)
      ->type_name("MODE,MODE")
      ->delimiter(',')
      ->allow_extra_args(false);
}

}  // namespace hubline::cli
