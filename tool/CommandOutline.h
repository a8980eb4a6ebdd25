#pragma once

#include <string>
#include <vector>

namespace caretaker {

class Command;

/// What a command has declared, for the manual page and shell completion.
struct CommandOutline {
  struct Option {
    /// "-s" and "--spec"; for a positional argument, its name.
    std::vector<std::string> names;
    std::string help;
    std::vector<std::string> choices;
    std::string defaultValue;
    bool takesValue = false;
    bool isRequired = false;
    bool isRepeatable = false;

    bool isPositional() const { return !names.front().starts_with('-'); }
  };

  std::string name;
  std::string summary;
  std::string examples;
  std::vector<Option> options;
  std::vector<CommandOutline> subcommands;
};

CommandOutline outlineOf(const Command &command);

} // namespace caretaker
