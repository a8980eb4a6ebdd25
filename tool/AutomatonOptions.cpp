#include "AutomatonOptions.h"

#include "automata/AutFormat.h"
#include "automata/Dot.h"
#include "automata/hoa/Hoa.h"
#include "support/Files.h"

#include <llvm/Support/Path.h>

namespace caretaker {

void AutomatonOptions::declare(Command &command, bool writes) {
  if (writes) {
    command.option("-o,--output", output, "Write the automaton to this file");
    command.choice("--format", format, {"aut", "dot", "hoa"},
                   "How to write it; by default as the file's extension says, or aut");
  }
  command.option("--budget", steps, "Answer 'unknown' after this many steps");
}

llvm::Expected<std::string> AutomatonOptions::writeOrReturn(const Automaton &automaton,
                                                            bool greatestDecides) const {
  llvm::StringRef chosen =
      format.empty() ? llvm::sys::path::extension(output).substr(1) : llvm::StringRef(format);
  std::string text;
  if (chosen == "hoa") {
    CARETAKER_TAKE(text, printHoa(automaton));
  } else {
    text = chosen == "dot" ? printDot(automaton) : printAutomaton(automaton, greatestDecides);
  }
  if (output.empty() || output == "-")
    return text;
  CARETAKER_TRY(writeFile(output, text));
  return "";
}

llvm::Error AutomatonOptions::write(const Automaton &automaton, bool greatestDecides) const {
  CARETAKER_TAKE(std::string text, writeOrReturn(automaton, greatestDecides));
  llvm::outs() << text;
  return llvm::Error::success();
}

} // namespace caretaker
