#pragma once

#include <functional>
#include <string>

namespace caretaker {

/// Takes one line about the progress of a search.
using Log = std::function<void(const std::string &)>;

} // namespace caretaker
