#pragma once

#include "support/SourceText.h"

#include <llvm/ADT/SmallVector.h>

namespace caretaker {

/// Splits an .aut, .game or .gen file into lines of words. Blanks separate words, `->` is a word of
/// its own, and `#` starts a comment. Words are slices of the text, so `errorAt` can place them.
class LineReader {
public:
  explicit LineReader(const SourceText &source) : text(source), unread(source.text()) {}

  /// Goes to the next line that has words; false at the end of the text.
  bool next();

  const SourceText &source() const { return text; }
  llvm::ArrayRef<llvm::StringRef> words() const { return current; }
  /// Whether the line starts `NAME ->`.
  bool isMove() const { return current.size() > 1 && current[1] == "->"; }
  /// The line from word `index` on, without its comment. Past the last word it is an empty slice.
  llvm::StringRef restFrom(size_t index) const;

  /// An error at word `index`, or at the end of the line if there is no such word.
  llvm::Error errorAt(size_t index, std::string cause) const;
  /// Word `index`, which must be there. `what` is as in "a state".
  llvm::Expected<llvm::StringRef> name(size_t index, llvm::StringRef what) const;
  /// Word `index` as a number up to `largest`.
  llvm::Expected<uint32_t> number(size_t index, llvm::StringRef what, uint32_t largest) const;
  /// Fails if the line has a word `index`.
  llvm::Error expectEnd(size_t index) const;

private:
  const SourceText &text;
  llvm::StringRef unread;
  llvm::SmallVector<llvm::StringRef, 16> current;
};

/// How `top` and `pop` spell the empty stack.
constexpr llvm::StringLiteral emptyStackName = "_";

/// Whether the word ends a list of pushed symbols.
bool startsClause(llvm::StringRef word);

/// Leaves room to shift and double priorities within 32 bits.
constexpr uint32_t largestPriority = 1'000'000'000;

/// Each level costs an exponential, so no game comes near this. It bounds the size of a state.
constexpr uint32_t highestLevel = 32;

/// What a move does to a stack of level 2 or more.
enum class LevelAction : uint8_t { None, Copy, Drop, Uncopy };

/// `source -> target` and its clauses, which may come in any order. An absent clause is empty. The
/// move tests `top`, pops, pushes, and then takes its level action.
struct MoveSyntax {
  /// The whole move, as written.
  llvm::StringRef text;
  llvm::StringRef source;
  llvm::StringRef target;
  /// One word: `on x0,y1` gives "x0,y1".
  llvm::StringRef on;
  llvm::StringRef emit;
  /// The symbol that must be on top, or `emptyStackName`. `pop A` sets this too.
  llvm::StringRef top;
  bool pops = false;
  /// The last ends on top.
  llvm::SmallVector<llvm::StringRef, 2> pushed;
  LevelAction levelAction = LevelAction::None;
  /// The J of `copy J`, at least 2, and the word that spells it.
  uint32_t level = 0;
  llvm::StringRef levelText;
  /// The J of `empty J`, at least 2: the topmost stack of that level must be empty. It sets `top`.
  uint32_t emptyLevel = 0;
};

/// Reads the current line, which `isMove`. The caller refuses the clauses that its format lacks.
llvm::Expected<MoveSyntax> parseMove(const LineReader &line);

/// Reads `min even` or `max even` from word `index` to the end of the line. True for `max`.
llvm::Expected<bool> parseParityOrder(const LineReader &line, size_t index);

} // namespace caretaker
