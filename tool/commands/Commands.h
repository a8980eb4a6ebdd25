#pragma once

#include "Command.h"

namespace caretaker {

// Each adds one command, and is defined in the file of that name.

} // namespace caretaker
