#pragma once

#include "Command.h"

namespace caretaker {

// Each adds one command, and is defined in the file of that name.
void addCallsCommand(Command &program);
void addAutomatonCommand(Command &program);
void addCcCommand(Command &program);
void addCompleteCommand(Command &program);
void addManualCommand(Command &program);
void addInitCommand(Command &program);
void addRulesCommand(Command &program);
void addChainCommand(Command &program);
void addGenerateCommand(Command &program);
void addCheckCommand(Command &program);
void addMergeCommand(Command &program);
void addModelCommand(Command &program);
void addPlayCommand(Command &program);
void addSolveCommand(Command &program);
void addSynthCommand(Command &program);
void addVerifyCommand(Command &program);

} // namespace caretaker
