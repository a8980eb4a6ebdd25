#include "CommandOutline.h"
#include "commands/Commands.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace {

using Option = CommandOutline::Option;

constexpr llvm::StringLiteral description = R"(.SH DESCRIPTION
.B caretaker
reads a C program and rules about its calls and returns, written in the temporal logic CARET.
It proves each rule or shows a run that breaks it.
Where a rule can fail, it can write a controller that keeps the rule, and weave it into the program.
.PP
The input is C files followed by
.B \-\-
and compiler flags, a compile database, or what
.B caretaker cc
has built.
)";

constexpr llvm::StringLiteral closing = R"(.SH EXIT STATUS
.TP
.B 0
All rules hold, a controller was written, a game was solved, or the answer is yes.
.TP
.B 1
A rule is violated, no controller exists, or the answer is no.
.TP
.B 2
Bad input or usage.
.TP
.B 3
Nothing is violated, but something is unknown.
.PP
.B caretaker cc
exits as the compiler does.
.SH ENVIRONMENT
.TP
.B CARETAKER_CACHE_DIR
Where models are kept between runs; by default
.IR $XDG_CACHE_HOME/caretaker .
If it is empty, none are kept.
.TP
.B CARETAKER_CLANG
The Clang to run. It must have the major version that caretaker was built for.
.TP
.B CARETAKER_ON_VIOLATION
With the value
.BR log ,
a woven program goes on after it has reported a broken rule.
.TP
.B NO_COLOR
Turns colour off.
.SH SEE ALSO
The manual, which is installed in
.IR share/doc/caretaker .
)";

/// The text as roff must have it, on a line of its own.
std::string escaped(llvm::StringRef text) {
  std::string result = "\\&";
  std::wstring characters;
  llvm::ConvertUTF8toWide(text, characters);
  for (wchar_t c : characters)
    switch (c) {
    case '\\': result += "\\e"; break;
    case '-': result += "\\-"; break;
    case '\'': result += "\\(aq"; break;
    case '`': result += "\\(ga"; break;
    case '\n': result += "\n\\&"; break;
    default:
      result += isascii(c) ? std::string(1, static_cast<char>(c))
                           : fmt::format("\\[u{:04X}]", static_cast<unsigned>(c));
    }
  return result;
}

std::string usageOf(const Option &option) {
  std::string names = option.isPositional() ? llvm::StringRef(option.names.front()).upper()
                                            : llvm::join(option.names, ", ");
  std::string value = !option.choices.empty() ? llvm::join(option.choices, "|")
                      : option.takesValue && !option.isPositional() ? "VALUE"
                                                                    : "";
  return fmt::format("\\fB{}\\fR{}", escaped(names),
                     value.empty() ? "" : " \\fI" + escaped(value) + "\\fR");
}

void printOptions(const CommandOutline &command) {
  for (const Option &option : command.options) {
    if (option.names.back() == "--help")
      continue;
    llvm::outs() << ".TP\n" << usageOf(option) << '\n' << escaped(option.help);
    if (option.isRepeatable)
      llvm::outs() << " (any number)";
    else if (!option.defaultValue.empty())
      llvm::outs() << " (default: " << escaped(option.defaultValue) << ')';
    llvm::outs() << '\n';
  }
  if (!command.examples.empty())
    llvm::outs() << ".PP\n.EX\n" << escaped(llvm::StringRef(command.examples).rtrim()) << "\n.EE\n";
}

void printCommands(const CommandOutline &parent, const std::string &prefix) {
  for (const CommandOutline &command : parent.subcommands) {
    std::string name = prefix + " " + command.name;
    llvm::outs() << ".SS " << escaped(name) << '\n' << escaped(command.summary) << '\n';
    printOptions(command);
    printCommands(command, name);
  }
}

void printManual(const CommandOutline &program) {
  llvm::outs() << ".TH CARETAKER 1\n.SH NAME\ncaretaker \\- " << program.summary
               << "\n.SH SYNOPSIS\n.B caretaker\n.I COMMAND\n.RI [ OPTION ]...\n"
               << description << ".SH OPTIONS\n";
  printOptions(program);
  llvm::outs() << ".SH COMMANDS\n";
  printCommands(program, program.name);
  llvm::outs() << closing;
}

} // namespace

void addManualCommand(Command &program) {
  Command command = program.subcommand("manual", "Print the man page");
  command.examples("  caretaker manual | man -l -");
  command.onRun([&program] {
    printManual(outlineOf(program));
    return ExitStatus::Yes;
  });
}

} // namespace caretaker
