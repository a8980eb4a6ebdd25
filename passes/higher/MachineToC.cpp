#include "higher/MachineToC.h"

#include "games/machine/MachineText.h"
#include "support/Format.h"
#include "support/Quote.h"

namespace caretaker {
namespace {

constexpr llvm::StringLiteral preface = R"c(
   Start with `struct strategy s = {0};`. Call strategy_choose until it returns STRATEGY_WAITS, then
   give the opponent's move to strategy_observe, and so on. End with strategy_free. A move is an index
   into strategy_moves; a generator's letters are its moves, and it never waits. `s.cells` counts the
   stack cells in use. With -DSTRATEGY_MAIN this file is a program that plays on standard input and
   output, one move a word. */
#include <stdlib.h>
#include <string.h>

enum { STRATEGY_WAITS = -1, STRATEGY_UNEXPECTED = -2, STRATEGY_NO_MEMORY = -3 };
enum { CT_NOTHING = -1, CT_ANY_TOP = -2 };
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

struct strategy {
  int state, has_failed;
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
static void ct_release(struct strategy *s, struct ct_cell *cell, int level) {
  while (cell && --cell->users == 0) {
    struct ct_cell *below = cell->below;
    for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner)
      ct_release(s, cell->tops[inner - 1], inner);
    free(cell);
    --s->cells;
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

static int ct_push(struct strategy *s, int level, int symbol) {
  struct ct_cell *cell = calloc(1, sizeof *cell);
  if (!cell)
    return 0;
  cell->users = 1;
  cell->symbol = symbol;
  cell->below = s->tops[level - 1];
  for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner)
    cell->tops[inner - 1] = ct_share(s->tops[inner - 1]);
  s->tops[level - 1] = cell;
  ++s->cells;
  return 1;
}

static void ct_pop(struct strategy *s, int level) {
  struct ct_cell *cell = s->tops[level - 1];
  for (int inner = 1; inner < level && inner < CT_LEVEL; ++inner) {
    ct_release(s, s->tops[inner - 1], inner);
    s->tops[inner - 1] = ct_share(cell->tops[inner - 1]);
  }
  s->tops[level - 1] = ct_share(cell->below);
  ct_release(s, cell, level);
}

static int ct_applies(const struct strategy *s, const struct ct_move *move) {
  if (move->top != CT_ANY_TOP && move->top != (s->tops[0] ? s->tops[0]->symbol : CT_NOTHING))
    return 0;
  for (int level = 2; level <= move->empty_level && level <= CT_LEVEL; ++level)
    if (s->tops[level - 1])
      return 0;
  if (move->action == CT_STAY || move->action == CT_COPY)
    return 1;
  const struct ct_cell *beneath = s->tops[move->level - 1];
  /* An uncopy after a change is known to apply, since the run is known to go on. */
  return beneath && (move->action == CT_DROP || move->pops || move->pushes ||
                     ct_equal(s->tops, beneath->tops, move->level - 1));
}

static int ct_take(struct strategy *s, const struct ct_move *move) {
  if (move->pops)
    ct_pop(s, 1);
  for (int count = 0; count < move->pushes; ++count)
    if (!ct_push(s, 1, ct_machine_pushed[move->first_pushed + count]))
      return 0;
  if (move->action == CT_DROP || move->action == CT_UNCOPY)
    ct_pop(s, move->level);
  s->state = move->target;
  return move->action != CT_COPY || ct_push(s, move->level, CT_NOTHING);
}

/* Makes the silent moves, and then one that reads `letter`, or with CT_NOTHING one that emits. */
static int ct_advance(struct strategy *s, int letter, int otherwise) {
  for (int at = ct_machine_first_move[s->state]; !s->has_failed && at < ct_machine_first_move[s->state + 1];) {
    const struct ct_move *move = &ct_machine_moves[at++];
    int is_silent = move->on == CT_NOTHING && move->emit == CT_NOTHING;
    if ((!is_silent && move->on != letter) || !ct_applies(s, move))
      continue;
    s->has_failed = !ct_take(s, move);
    if (!is_silent && !s->has_failed)
      return letter == CT_NOTHING ? move->emit : letter;
    at = ct_machine_first_move[s->state];
  }
  return s->has_failed ? STRATEGY_NO_MEMORY : otherwise;
}

/* Returns the strategy's move, or STRATEGY_WAITS if it is not its turn. */
int strategy_choose(struct strategy *s) { return ct_advance(s, CT_NOTHING, STRATEGY_WAITS); }

/* Returns the move, or STRATEGY_UNEXPECTED if the opponent cannot make it now. */
int strategy_observe(struct strategy *s, int move) {
  return move < 0 ? STRATEGY_UNEXPECTED : ct_advance(s, move, STRATEGY_UNEXPECTED);
}

void strategy_free(struct strategy *s) {
  for (int level = 1; level <= CT_LEVEL; ++level)
    ct_release(s, s->tops[level - 1], level);
  memset(s, 0, sizeof *s);
}

)c";

template <class Tag> std::string number(Id<Tag> id) {
  return id ? std::to_string(id.index()) : "CT_NOTHING";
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

std::string letterTable(const StackMachine &machine) {
  std::string letters;
  size_t longestLetter = 0;
  for (const std::string &letter : machine.letters) {
    letters += "  " + quoteForC(letter) + ",\n";
    longestLetter = std::max(longestLetter, letter.size());
  }
  return fmt::format("\nenum {{ CT_LEVEL = {}, LONGEST_NAME = {} }};\n"
                     "const char *const strategy_moves[] = {{\n{}  NULL}};\n",
                     machine.level, longestLetter, letters);
}

} // namespace

/// Each array ends with an unused element, since C has no empty ones.
std::string moveTablesAsC(const StackMachine &machine, llvm::StringRef prefix,
                          llvm::StringRef moveType) {
  assert(machine.initial == StateId(0));
  std::string firstMoves, moves, pushed;
  size_t moveCount = 0, pushCount = 0;
  for (const std::vector<uint32_t> &leaving : machine.movesBySource()) {
    firstMoves += fmt::format("  {},\n", moveCount);
    moveCount += leaving.size();
    for (uint32_t index : leaving) {
      const MachineMove &move = machine.moves[index];
      moves += fmt::format("  {{{}, {}, {}, {}, {}, {}, {}, {:d}, {}, {}}},\n", number(move.target),
                           number(move.on), number(move.emit),
                           move.top ? number(*move.top) : "CT_ANY_TOP", pushCount,
                           move.pushed.size(), move.emptyLevel, move.pops && *move.top,
                           actionName(move.action), move.actionLevel);
      for (SymbolId symbol : move.pushed)
        pushed += fmt::format("  {},\n", symbol.index());
      pushCount += move.pushed.size();
    }
  }
  return fmt::format("static const int {0}_first_move[] = {{\n{2}  {3}}};\n"
                     "static const struct {1} {0}_moves[] = {{\n{4}  {{0}}}};\n"
                     "static const int {0}_pushed[] = {{\n{5}  0}};\n",
                     prefix, moveType, firstMoves, moveCount, moves, pushed);
}

std::string machineToC(const StackMachine &machine, llvm::StringRef summary) {
  return fmt::format("/* {}, written by caretaker.\n{}{}{}{}{}", summary, llvm::StringRef(preface),
                     letterTable(machine), moveTablesAsC(machine, "ct_machine", "ct_move"),
                     llvm::StringRef(interpreter), strategyDriverInC());
}

} // namespace caretaker
