#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
} // namespace CLI

namespace caretaker {

enum class ExitStatus { Yes = 0, No = 1, BadInput = 2, Unknown = 3 };

/// Declares a command and its options. It fronts CLI11, which is too slow to compile in every
/// command's file. `names` is "-s,--spec" for an option and "file" for a positional argument.
class Command {
public:
  using Action = std::function<llvm::Expected<ExitStatus>()>;

  /// The top level of a program.
  Command(const std::string &name, const std::string &summary);

  Command subcommand(const std::string &name, const std::string &summary);
  /// Text for the end of `--help`.
  void examples(const std::string &text);

  void flag(const std::string &names, bool &value, const std::string &help);
  void required(const std::string &names, std::string &value, const std::string &help);
  void option(const std::string &names, std::string &value, const std::string &help);
  void option(const std::string &names, uint64_t &value, const std::string &help);
  /// A repeatable option with one value each time, or any number of positional arguments.
  void option(const std::string &names, std::vector<std::string> &values, const std::string &help);
  void choice(const std::string &names, std::string &value, const std::vector<std::string> &allowed,
              const std::string &help);
  /// Takes the words after `--`. Without this call they are an error.
  void afterDashes(std::vector<std::string> &words);
  /// Takes every word after the command's name unparsed.
  void verbatim(std::vector<std::string> &words);

  /// What to do when this command is chosen. An `Undecided` error prints `unknown` and its reason
  /// and exits with 3; any other goes to standard error and exits with 2.
  void onRun(Action action);

  const CLI::App &declarations() const { return *app; }

  /// Parses the words after the program's name and runs the chosen command.
  ExitStatus run(std::vector<std::string> words);

private:
  struct Shared;
  Command(std::shared_ptr<Shared> shared, CLI::App *app) : shared(std::move(shared)), app(app) {}

  std::shared_ptr<Shared> shared;
  CLI::App *app;
};

} // namespace caretaker
