#include "support/Diagnostic.h"

#include "support/Format.h"

namespace caretaker {
namespace {

/// Generated files have lines of megabytes; this much on each side of the caret is shown.
constexpr size_t excerptRadius = 160;

bool continuesCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

} // namespace

char InputError::ID;

std::string renderExcerpt(llvm::StringRef lineText, unsigned column) {
  size_t caret = std::min<size_t>(column ? column - 1 : 0, lineText.size());
  size_t begin = caret > excerptRadius ? caret - excerptRadius : 0;
  size_t end = std::min(lineText.size(), caret + excerptRadius);
  while (begin > 0 && continuesCharacter(lineText[begin]))
    --begin;
  while (end < lineText.size() && continuesCharacter(lineText[end]))
    ++end;

  std::string shown, margin;
  for (size_t at = begin; at < end; ++at) {
    char byte = lineText[at];
    bool isControl = (static_cast<unsigned char>(byte) < ' ' && byte != '\t') || byte == 0x7F;
    shown += isControl ? '?' : byte;
    if (at < caret && !continuesCharacter(byte))
      margin += byte == '\t' ? '\t' : ' ';
  }
  return column ? fmt::format("{}\n{}^\n", shown, margin) : shown + '\n';
}

std::string renderDiagnostic(const Place &place, llvm::StringRef severity,
                             llvm::StringRef message) {
  std::string text = place.file.empty() ? "caretaker" : place.file;
  if (place.line)
    text += fmt::format(":{}", place.line);
  if (place.line && place.column)
    text += fmt::format(":{}", place.column);
  text += fmt::format(": {}: {}\n", severity, message);
  if (!place.lineText.empty())
    text += renderExcerpt(place.lineText, place.column);
  return text;
}

void InputError::log(llvm::raw_ostream &out) const {
  out << llvm::StringRef(renderDiagnostic(place, "error", cause)).drop_back();
}

llvm::Error inputError(Place place, std::string cause) {
  return llvm::make_error<InputError>(std::move(place), std::move(cause));
}

llvm::Error inputError(std::string cause) { return inputError(Place(), std::move(cause)); }

std::string suggestion(llvm::StringRef name, llvm::ArrayRef<std::string> candidates) {
  unsigned bound = name.size() < 3 ? 1 : (name.size() + 4) / 3;
  const std::string *nearest = nullptr;
  unsigned least = bound + 1;
  for (const std::string &candidate : candidates) {
    unsigned distance = name.edit_distance_insensitive(candidate, true, bound);
    if (distance < least && distance < name.size() && candidate != name) {
      least = distance;
      nearest = &candidate;
    }
  }
  return nearest ? fmt::format("; did you mean '{}'?", *nearest) : "";
}

} // namespace caretaker
