#pragma once

#include "model/Model.h"

#include <random>

namespace caretaker {

/// The body-less functions of a random program. Its others lie from `main` up to `unknown`.
namespace known {
constexpr FunctionId malloc{0}, realloc{1}, memcpy{2}, main{3}, unknown{7};
}

/// A soup of pointer instructions without branches: a flow-insensitive analysis must allow for
/// running them in any order. Every scalar is 8 bytes.
Program randomProgram(std::mt19937 &random, bool callsUnknownCode);

} // namespace caretaker
