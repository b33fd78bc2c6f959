#include "server/config/flag_parser.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "io/feeds/feed_location.h"

namespace hubline {
namespace {

[[noreturn]] void ThrowBadValue(const std::string& name, const std::string& expected,
                                const std::string& text) {
  throw CLI::ValidationError(absl::StrCat(name, " must be ", expected, ", but is ", Quote(text)));
}

// CLI11 wants its arguments last first. It would also take the argument after "--flag=" for that
// flag's value, so the empty value becomes an argument of its own.
std::vector<std::string> ForParser(const std::vector<std::string>& arguments) {
  std::vector<std::string> words;
  for (const std::string& argument : arguments) {
    words.push_back(argument);
    if (argument.starts_with("--") && argument.find('=') == argument.size() - 1) {
      words.back().pop_back();
      words.emplace_back();
    }
  }
  std::ranges::reverse(words);
  return words;
}

// The parser's own message repeats the arguments, which may hold a token, a key or a header.
std::string ExplainExtra(const std::string& extra, const std::vector<std::string>& arguments) {
  const auto is_header = [](const std::string& argument) {
    return argument.starts_with('-') && argument.find("header") != std::string::npos;
  };
  if (std::ranges::any_of(arguments, is_header)) {
    return "an argument was not expected, and is not shown as it may be secret; check the spelling "
           "of the flags, and that each --realtime_header is in quotes";
  }
  if (extra.starts_with('-')) {
    return HideUrls(Quote(extra.substr(0, extra.find('=')))) + " is not a flag of the server";
  }
  return "an argument belongs to no flag, and is not shown as it may be a key; write each as "
         "--NAME=VALUE";
}

KnownFlags SettableFlags(const CLI::App& app) {
  KnownFlags known;
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) {
      if (name == "help" || name == "version") continue;
      known.all.insert("--" + name);
      if (option->get_expected_min() == 0) known.switches.insert("--" + name);
    }
  }
  return known;
}

}  // namespace

FlagParser::FlagParser(const std::string& program, const std::string& description)
    : app_(std::make_unique<CLI::App>(description, program)) {
  app_->footer(
      "Each flag can also come from a variable, such as HUBLINE_LOG_LEVEL for --log_level.\n"
      "The command line wins over a variable, and a variable over --flag_file.");
}

FlagParser::~FlagParser() = default;

void FlagParser::Add(const std::string& name, const FlagValue& value, const std::string& help) {
  const auto store = [name, value](const std::string& text) {
    if (!value.store(text)) ThrowBadValue(name, value.expected, text);
  };
  const std::string initial = value.initial.empty() ? "" : "\nDefault: " + value.initial;
  app_->add_option_function<std::string>(name, store, help + initial)
      ->type_name(value.placeholder)
      ->take_last();
}

void FlagParser::AddText(const std::string& name, const std::string& placeholder,
                         std::string& target, const std::string& help) {
  app_->add_option(name, target, help)->type_name(placeholder)->take_last();
}

void FlagParser::AddSwitch(const std::string& name, bool& target, const std::string& help) {
  app_->add_flag(name, target, help);
}

void FlagParser::AddRepeated(const std::string& name, const std::string& placeholder,
                             const Store& store, const std::string& help) {
  const auto store_each = [name, store](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      const absl::Status stored = store(text);
      if (!stored.ok()) ThrowBadValue(name, std::string(stored.message()), text);
    }
  };
  app_->add_option_function<std::vector<std::string>>(name, store_each, help)
      ->type_name(placeholder)
      ->allow_extra_args(false);
}

void FlagParser::AddRepeated(const std::string& name, const std::string& placeholder,
                             std::vector<std::string>& target, const std::string& help) {
  const auto store = [&target](const std::string& text) {
    target.push_back(text);
    return absl::OkStatus();
  };
  AddRepeated(name, placeholder, store, help);
}

void FlagParser::AddFlagFile() {
  app_->add_option("--flag_file")
      ->description("More flags, one on each line as --NAME=VALUE.")
      ->type_name("FILE")
      ->take_last();
}

void FlagParser::AddVersion(const std::string& text) { app_->set_version_flag("--version", text); }

void FlagParser::Exclude(const std::string& name, const std::string& other) {
  app_->get_option(name)->excludes(app_->get_option(other));
}

void FlagParser::Need(const std::string& name, const std::string& other) {
  app_->get_option(name)->needs(app_->get_option(other));
}

absl::StatusOr<std::string> FlagParser::Parse(const std::vector<std::string>& command_line) {
  ASSIGN_OR_RETURN(GatheredFlags gathered, GatherFlags(command_line, SettableFlags(*app_)));
  gathered_ = std::move(gathered);
  try {
    app_->parse(ForParser(gathered_.arguments));
  } catch (const CLI::CallForHelp&) {
    return app_->help();
  } catch (const CLI::CallForVersion& version) {
    return absl::StrCat(version.what(), "\n");
  } catch (const CLI::ExtrasError&) {
    return absl::InvalidArgumentError(ExplainExtra(app_->remaining().at(0), command_line));
  } catch (const CLI::ParseError& error) {
    return Refuse(HideUrls(error.what()));
  }
  return std::string();
}

absl::Status FlagParser::Refuse(const std::string& message) const {
  return absl::InvalidArgumentError(gathered_.Explain(message));
}

}  // namespace hubline
