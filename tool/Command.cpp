#include "Command.h"

#include "support/Budget.h"
#include "support/Diagnostic.h"

#include <CLI/CLI.hpp>

#include <map>

namespace caretaker {

struct Command::Shared {
  CLI::App root;
  std::map<const CLI::App *, Action> actions;
  std::map<std::string, std::vector<std::string> *> afterDashes;
  std::map<std::string, std::vector<std::string> *> verbatim;
};

namespace {

ExitStatus report(llvm::Error failure) {
  ExitStatus status = ExitStatus::BadInput;
  llvm::handleAllErrors(
      std::move(failure),
      [&](const Undecided &undecided) {
        llvm::outs() << "unknown\n" << undecided.message() << '\n';
        status = ExitStatus::Unknown;
      },
      [](const InputError &error) { llvm::errs() << error.message() << '\n'; },
      [](const llvm::ErrorInfoBase &error) {
        llvm::errs() << renderDiagnostic({}, "error", error.message());
      });
  return status;
}

std::vector<std::string> subcommandNames(const CLI::App &app) {
  std::vector<std::string> names;
  for (const CLI::App *subcommand : app.get_subcommands({}))
    names.push_back(subcommand->get_name());
  return names;
}

std::string checkCount(const std::string &text) {
  uint64_t value = 0;
  return llvm::StringRef(text).getAsInteger(10, value) ? "'" + text + "' is not a whole number"
                                                       : "";
}

} // namespace

Command::Command(const std::string &name, const std::string &summary)
    : shared(std::make_shared<Shared>()), app(&shared->root) {
  app->name(name)->description(summary)->require_subcommand(0, 1);
}

Command Command::subcommand(const std::string &name, const std::string &summary) {
  return {shared, app->add_subcommand(name, summary)};
}

void Command::examples(const std::string &text) { app->footer("Examples:\n" + text); }

void Command::flag(const std::string &names, bool &value, const std::string &help) {
  app->add_flag(names, value, help);
}

void Command::required(const std::string &names, std::string &value, const std::string &help) {
  app->add_option(names, value, help)->required();
}

void Command::option(const std::string &names, std::string &value, const std::string &help) {
  app->add_option(names, value, help);
}

void Command::option(const std::string &names, uint64_t &value, const std::string &help) {
  app->add_option(names, value, help)->check(checkCount)->capture_default_str();
}

void Command::option(const std::string &names, std::vector<std::string> &values,
                     const std::string &help) {
  app->add_option(names, values, help)->allow_extra_args(!names.starts_with('-'));
}

void Command::choice(const std::string &names, std::string &value,
                     const std::vector<std::string> &allowed, const std::string &help) {
  app->add_option(names, value, help)->check(CLI::IsMember(allowed))->capture_default_str();
}

void Command::afterDashes(std::vector<std::string> &words) {
  shared->afterDashes[app->get_name()] = &words;
}

void Command::verbatim(std::vector<std::string> &words) {
  shared->verbatim[app->get_name()] = &words;
}

void Command::onRun(Action action) { shared->actions[app] = std::move(action); }

ExitStatus Command::run(std::vector<std::string> words) {
  std::string name = words.empty() ? "" : words.front();
  std::vector<std::string> names = subcommandNames(*app);
  if (!name.empty() && !name.starts_with('-') && !llvm::is_contained(names, name))
    return report(inputError("there is no command '" + name + "'" + suggestion(name, names)));

  bool wantsHelp = words.size() == 2 && words.back() == "--help";
  if (shared->verbatim.contains(name) && !wantsHelp) {
    shared->verbatim[name]->assign(words.begin() + 1, words.end());
    words.resize(1);
  } else if (auto dashes = llvm::find(words, "--");
             dashes != words.end() && shared->afterDashes.contains(name)) {
    shared->afterDashes[name]->assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }

  try {
    std::reverse(words.begin(), words.end());
    app->parse(words);
  } catch (const CLI::Success &request) {
    app->exit(request);
    return ExitStatus::Yes;
  } catch (const CLI::ParseError &error) {
    return report(inputError(std::string(error.what()) + "; see --help"));
  }

  const CLI::App *chosen = app;
  while (!chosen->get_subcommands().empty())
    chosen = chosen->get_subcommands().front();
  if (!shared->actions.contains(chosen))
    return report(inputError("'" + chosen->get_name() + "' needs a command; see --help"));
  llvm::Expected<ExitStatus> status = shared->actions[chosen]();
  return status ? *status : report(status.takeError());
}

} // namespace caretaker
