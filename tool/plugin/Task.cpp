#include "Task.h"

#include "model/Serialize.h"
#include "weave/Weave.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/Module.h>
#include <llvm/TargetParser/Triple.h>

namespace caretaker {
namespace {

/// As assembly, because only that makes a section which is not loaded at run time, and so survives
/// --gc-sections and costs the program nothing.
llvm::Error embed(llvm::Module &module, const UnitModel &unit) {
  if (!llvm::Triple(module.getTargetTriple()).isOSBinFormatELF())
    return inputError("models can be embedded only in ELF objects; use a compile database");
  std::string text = (".pushsection " + modelSection + ",\"\",%progbits\n.ascii \"").str();
  for (unsigned char byte : serialize(unit))
    if (llvm::isAlnum(byte))
      text += static_cast<char>(byte);
    else
      text += {'\\', llvm::hexdigit(byte >> 6), llvm::hexdigit((byte >> 3) & 7),
               llvm::hexdigit(byte & 7)};
  module.appendModuleInlineAsm(text + "\"\n.popsection");
  return llvm::Error::success();
}

} // namespace

Message messageOf(llvm::Error failure) {
  Message message;
  llvm::handleAllErrors(
      std::move(failure),
      [&](const InputError &error) {
        message = {Message::Severity::Error, error.place, error.cause};
      },
      [&](const llvm::ErrorInfoBase &error) { message.text = error.message(); });
  return message;
}

llvm::Expected<Task> Task::parse(llvm::ArrayRef<std::string> arguments) {
  Task task;
  for (llvm::StringRef argument : arguments) {
    auto [name, value] = argument.split('=');
    if (argument == "embed")
      task.embedsModel = true;
    else if (argument == "print-model")
      task.printsModel = true;
    else if (argument == "serve")
      task.serves = true;
    else if (name == "spec" && !value.empty())
      task.specs.push_back(value.str());
    else if (name == "rule" && !value.empty())
      task.rules.push_back(value.str());
    else if (name == "weave" && !value.empty())
      task.controller = value;
    else if (name != "budget" || value.getAsInteger(10, task.budget))
      return inputError("the plugin has no argument '" + argument.str() +
                        "'; it takes spec=SPEC, rule=NAME, budget=STEPS, embed and weave=DIR");
  }
  return task;
}

llvm::Expected<std::vector<std::string>> Task::keptCalls() const { return hookedNames(controller); }

llvm::Error Task::rewrite(llvm::Module &module, const Extraction &extraction) const {
  if (embedsModel)
    CARETAKER_TRY(embed(module, extraction.unit));
  if (controller.empty())
    return llvm::Error::success();
  const Program &unit = extraction.unit.program;
  CARETAKER_TAKE(bool isWoven,
                 weaveModule(module, unit, ModuleMap(module, extraction), controller));
  if (!isWoven)
    llvm::errs() << renderDiagnostic({unit.units.front().path}, "warning",
                                     "`caretaker synth` did not see this file, so it is outside "
                                     "the controller's program and gets no hooks");
  return llvm::Error::success();
}

} // namespace caretaker
