#pragma once

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Error.h>

#include <string>

namespace caretaker {

/// A kind of stored data. Its envelope is the magic, the version, the length and a checksum of
/// the payload, then the payload. They may follow one another, as in a linked program.
struct Envelope {
  /// For messages: "model".
  llvm::StringLiteral name;
  llvm::StringLiteral magic;
  uint32_t version;

  std::string wrap(llvm::StringRef payload) const;
  /// Removes one envelope from the front of `bytes`, and returns its payload.
  llvm::Expected<llvm::StringRef> take(llvm::StringRef &bytes) const;
  /// "the NAME is damaged: CAUSE"
  llvm::Error damaged(const llvm::Twine &cause) const;
};

} // namespace caretaker
