#include "CommandOutline.h"

#include "Command.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

CommandOutline::Option outlineOf(const CLI::Option &declared) {
  CommandOutline::Option option{.help = declared.get_description(),
                                .defaultValue = declared.get_default_str(),
                                .takesValue = declared.get_items_expected_max() > 0,
                                .isRequired = declared.get_required(),
                                .isRepeatable = declared.get_items_expected_max() > 1};
  for (const std::string &name : declared.get_snames())
    option.names.push_back("-" + name);
  for (const std::string &name : declared.get_lnames())
    option.names.push_back("--" + name);
  if (option.names.empty())
    option.names.push_back(declared.get_name());
  // CLI11 shows the allowed values only in the type's name: "TEXT:{text,json}".
  std::string type = declared.get_type_name();
  if (llvm::StringRef allowed = llvm::StringRef(type).split('{').second; allowed.consume_back("}"))
    for (llvm::StringRef choice : llvm::split(allowed, ','))
      option.choices.push_back(choice.str());
  return option;
}

CommandOutline outlineOf(const CLI::App &app) {
  std::string footer = app.get_footer();
  CommandOutline outline{app.get_name(), app.get_description(),
                         llvm::StringRef(footer).split("Examples:\n").second.str()};
  // A subcommand starts with its parent's footer.
  if (app.get_parent() && app.get_parent()->get_footer() == footer)
    outline.examples.clear();
  for (const CLI::Option *option : app.get_options())
    outline.options.push_back(outlineOf(*option));
  for (const CLI::App *subcommand : app.get_subcommands({}))
    outline.subcommands.push_back(outlineOf(*subcommand));
  return outline;
}

} // namespace

CommandOutline outlineOf(const Command &command) { return outlineOf(command.declarations()); }

} // namespace caretaker
