#include "higher/MachineToC.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

constexpr llvm::StringLiteral preface = R"c(
   Written by caretaker. It runs an automaton with nested stacks, whose letters are the indices of
   ct_nested_letters.

     ct_nested_new()        starts a run; null if memory is short
     ct_nested_next(run)    the next letter that it emits, or else CT_NESTED_WAITING (it has to read
                            first), CT_NESTED_OVER (no move is left) or CT_NESTED_NO_MEMORY
     ct_nested_read(run, l) hands it a letter while it is waiting; 0 if that is not possible here
     ct_nested_cells(run)   the number of stack cells that it holds
     ct_nested_free(run)    ends the run

   With -DCT_NESTED_MAIN it is a program that reads and writes the letters' names. */
#include <stdlib.h>

enum { CT_NESTED_WAITING = -1, CT_NESTED_OVER = -2, CT_NESTED_NO_MEMORY = -3 };
struct ct_nested;
struct ct_nested *ct_nested_new(void);
int ct_nested_next(struct ct_nested *run);
int ct_nested_read(struct ct_nested *run, int letter);
size_t ct_nested_cells(const struct ct_nested *run);
void ct_nested_free(struct ct_nested *run);

enum { CT_NONE = -1, CT_ANY = -2 };
enum { CT_STAY, CT_COPY, CT_DROP, CT_UNCOPY };
struct ct_move {
  int target, on, emit, top, first_pushed, pushes;
  unsigned char empty_level, pops, action, level;
};
)c";

constexpr llvm::StringLiteral interpreter = R"c(
/* At level 1 a symbol. At level J a stack of level J-1 that lies beneath the topmost one. */
struct ct_cell {
  size_t users;
  int symbol;
  struct ct_cell *below, *tops[CT_LEVEL];
};

struct ct_nested {
  int state;
  size_t cells;
  /* That of level J is at index J-1. */
  struct ct_cell *tops[CT_LEVEL];
};

static struct ct_cell *ct_share(struct ct_cell *cell) {
  if (cell)
    ++cell->users;
  return cell;
}

/* This and ct_equal recurse once a level. */
static void ct_release(struct ct_nested *run, struct ct_cell *cell, int level) {
  while (cell && --cell->users == 0) {
    struct ct_cell *below = cell->below;
    for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner)
      ct_release(run, cell->tops[inner - 1], inner);
    free(cell);
    --run->cells;
    cell = below;
  }
}

/* Compares two stacks of that level. */
static int ct_equal(struct ct_cell *const *left, struct ct_cell *const *right, int level) {
  if (level == 0)
    return 1;
  const struct ct_cell *a = left[level - 1], *b = right[level - 1];
  for (; a != b; a = a->below, b = b->below)
    if (!a || !b || a->symbol != b->symbol || !ct_equal(a->tops, b->tops, level - 1))
      return 0;
  return ct_equal(left, right, level - 1);
}

static int ct_push(struct ct_nested *run, int level, int symbol) {
  struct ct_cell *cell = calloc(1, sizeof *cell);
  if (!cell)
    return 0;
  cell->users = 1;
  cell->symbol = symbol;
  cell->below = run->tops[level - 1];
  for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner)
    cell->tops[inner - 1] = ct_share(run->tops[inner - 1]);
  run->tops[level - 1] = cell;
  ++run->cells;
  return 1;
}

static void ct_pop(struct ct_nested *run, int level) {
  struct ct_cell *cell = run->tops[level - 1];
  for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner) {
    ct_release(run, run->tops[inner - 1], inner);
    run->tops[inner - 1] = ct_share(cell->tops[inner - 1]);
  }
  run->tops[level - 1] = ct_share(cell->below);
  ct_release(run, cell, level);
}

static int ct_applies(const struct ct_nested *run, const struct ct_move *move) {
  if (move->top != CT_ANY && move->top != (run->tops[0] ? run->tops[0]->symbol : CT_NONE))
    return 0;
  for (int level = 2; level <= move->empty_level && level <= CT_LEVEL; ++level)
    if (run->tops[level - 1])
      return 0;
  if (move->action == CT_STAY || move->action == CT_COPY)
    return 1;
  const struct ct_cell *beneath = run->tops[move->level - 1];
  /* An uncopy after a change is known to apply, since the run is known to go on. */
  return beneath && (move->action == CT_DROP || move->pops || move->pushes ||
                     ct_equal(run->tops, beneath->tops, move->level - 1));
}

static const struct ct_move *ct_find(const struct ct_nested *run, int letter) {
  for (int at = ct_first_move[run->state]; at < ct_first_move[run->state + 1]; ++at)
    if ((letter == CT_ANY || ct_moves[at].on == letter) && ct_applies(run, &ct_moves[at]))
      return &ct_moves[at];
  return NULL;
}

/* If memory is short, the run is left in no state. */
static void ct_take(struct ct_nested *run, const struct ct_move *move) {
  run->state = CT_NONE;
  if (move->pops)
    ct_pop(run, 1);
  for (int count = 0; count < move->pushes; ++count)
    if (!ct_push(run, 1, ct_pushed[move->first_pushed + count]))
      return;
  if (move->action == CT_COPY && !ct_push(run, move->level, CT_NONE))
    return;
  if (move->action == CT_DROP || move->action == CT_UNCOPY)
    ct_pop(run, move->level);
  run->state = move->target;
}

struct ct_nested *ct_nested_new(void) {
  struct ct_nested *run = calloc(1, sizeof *run);
  if (run)
    run->state = CT_INITIAL;
  return run;
}

int ct_nested_next(struct ct_nested *run) {
  while (run->state != CT_NONE) {
    const struct ct_move *move = ct_find(run, CT_ANY);
    if (!move || move->on != CT_NONE)
      return move ? CT_NESTED_WAITING : CT_NESTED_OVER;
    ct_take(run, move);
    if (move->emit != CT_NONE)
      return move->emit;
  }
  return CT_NESTED_NO_MEMORY;
}

int ct_nested_read(struct ct_nested *run, int letter) {
  const struct ct_move *move = run->state == CT_NONE || letter < 0 ? NULL : ct_find(run, letter);
  if (move)
    ct_take(run, move);
  return move != NULL;
}

size_t ct_nested_cells(const struct ct_nested *run) { return run->cells; }

void ct_nested_free(struct ct_nested *run) {
  for (int level = 1; run && level <= CT_LEVEL; ++level)
    ct_release(run, run->tops[level - 1], level);
  free(run);
}

#ifdef CT_NESTED_MAIN
#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Reads a word, cut off where it is longer than any letter. 0 at the end of the input. */
static int ct_scan(char *word) {
  int next, length = 0;
  while (isspace(next = getchar())) {
  }
  for (; next != EOF && !isspace(next); next = getchar())
    if (length <= CT_LONGEST_LETTER)
      word[length++] = (char)next;
  word[length] = 0;
  return length;
}

static int ct_play(struct ct_nested *run) {
  static char word[CT_LONGEST_LETTER + 2];
  for (;;) {
    int letter = run ? ct_nested_next(run) : CT_NESTED_NO_MEMORY;
    if (letter == CT_NESTED_NO_MEMORY)
      return fputs("error: out of memory\n", stderr), 2;
    if (letter >= 0 && puts(ct_nested_letters[letter]) != EOF)
      continue;
    if (letter >= 0 || fflush(stdout) == EOF)
      return perror("error"), 2;
    if (letter == CT_NESTED_OVER || !ct_scan(word))
      return 0;
    for (letter = 0; ct_nested_letters[letter]; ++letter)
      if (strcmp(word, ct_nested_letters[letter]) == 0 && ct_nested_read(run, letter))
        break;
    if (!ct_nested_letters[letter])
      return fprintf(stderr, "error: '%s' is not possible here\n", word), 2;
  }
}

int main(void) {
  struct ct_nested *run = ct_nested_new();
  int status = ct_play(run);
  ct_nested_free(run);
  return status;
}
#endif
)c";

/// Octal escapes cannot run on into the next character, and leave no trigraph.
std::string stringLiteral(llvm::StringRef text) {
  std::string literal = "\"";
  for (char character : text)
    literal += llvm::isAlnum(character) || character == '_'
                   ? std::string(1, character)
                   : fmt::format("\\{:03o}", static_cast<unsigned char>(character));
  return literal + "\"";
}

template <class Tag> std::string number(Id<Tag> id) {
  return id ? std::to_string(id.index()) : "CT_NONE";
}

const char *actionName(LevelAction action) {
  switch (action) {
  case LevelAction::None: return "CT_STAY";
  case LevelAction::Copy: return "CT_COPY";
  case LevelAction::Drop: return "CT_DROP";
  case LevelAction::Uncopy: return "CT_UNCOPY";
  }
  llvm_unreachable("every action has a name");
}

/// Each array ends with an unused element, since C has no empty ones.
std::string tables(const StackMachine &machine) {
  std::string letters, firstMoves, moves, pushed;
  size_t longestLetter = 0, moveCount = 0, pushCount = 0;
  for (const std::string &letter : machine.letters) {
    letters += "  " + stringLiteral(letter) + ",\n";
    longestLetter = std::max(longestLetter, letter.size());
  }
  for (const std::vector<uint32_t> &leaving : machine.movesBySource()) {
    firstMoves += fmt::format("  {},\n", moveCount);
    moveCount += leaving.size();
    for (uint32_t index : leaving) {
      const MachineMove &move = machine.moves[index];
      moves += fmt::format(
          "  {{{}, {}, {}, {}, {}, {}, {}, {:d}, {}, {}}},\n", number(move.target), number(move.on),
          number(move.emit), move.top ? number(*move.top) : "CT_ANY", pushCount, move.pushed.size(),
          move.emptyLevel, move.pops && *move.top, actionName(move.action), move.actionLevel);
      for (SymbolId symbol : move.pushed)
        pushed += fmt::format("  {},\n", symbol.index());
      pushCount += move.pushed.size();
    }
  }
  return fmt::format("\nenum {{ CT_LEVEL = {}, CT_INITIAL = {}, CT_LONGEST_LETTER = {} }};\n"
                     "const char *const ct_nested_letters[] = {{\n{}  NULL}};\n"
                     "static const int ct_first_move[] = {{\n{}  {}}};\n"
                     "static const struct ct_move ct_moves[] = {{\n{}  {{0}}}};\n"
                     "static const int ct_pushed[] = {{\n{}  0}};\n",
                     machine.level, machine.initial.index(), longestLetter, letters, firstMoves,
                     moveCount, moves, pushed);
}

} // namespace

std::string machineToC(const StackMachine &machine, llvm::StringRef summary) {
  return fmt::format("/* {}\n{}{}{}", summary, llvm::StringRef(preface), tables(machine),
                     llvm::StringRef(interpreter));
}

} // namespace caretaker
