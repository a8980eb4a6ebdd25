#include "games/machine/MachineText.h"
#include "support/Format.h"
#include "support/Quote.h"

#include <llvm/ADT/MapVector.h>

namespace caretaker {
namespace {

constexpr llvm::StringLiteral opening = R"( strategy, written by caretaker.

   Start with `struct strategy s = {0};`. Call strategy_choose until it returns STRATEGY_WAITS, then
   give the opponent's move to strategy_observe, and so on. End with strategy_free. A move is an index
   into strategy_moves. With -DSTRATEGY_MAIN this file is a program that plays on standard input
   and output, one move a word. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { STRATEGY_WAITS = -1, STRATEGY_UNEXPECTED = -2, STRATEGY_NO_MEMORY = -3 };
enum { READS, EMITS, SILENT, EMPTY = -1, ANY = -2 };

)";

constexpr llvm::StringLiteral withoutStack = R"(
struct strategy { int state; };

static int top_of(const struct strategy *s) { (void)s; return EMPTY; }
static int change_stack(struct strategy *s, const struct rule *r) { (void)s; (void)r; return 0; }
void strategy_free(struct strategy *s) { s->state = 0; }
)";

constexpr llvm::StringLiteral withCounter = R"(
struct strategy { int state; unsigned long long counter; };

static int top_of(const struct strategy *s) { return s->counter ? 0 : EMPTY; }
static int change_stack(struct strategy *s, const struct rule *r) {
  s->counter = s->counter - (unsigned)r->pops + (unsigned)r->push_count;
  return 0;
}
void strategy_free(struct strategy *s) { s->state = 0; s->counter = 0; }
)";

constexpr llvm::StringLiteral withStack = R"(
struct strategy { int state; int *stack; size_t height, capacity; };

static int top_of(const struct strategy *s) { return s->height ? s->stack[s->height - 1] : EMPTY; }
static int change_stack(struct strategy *s, const struct rule *r) {
  size_t needed = s->height + (size_t)r->push_count;
  if (needed > s->capacity) {
    int *larger = needed > (size_t)-1 / 2 / sizeof(int)
                      ? NULL : (int *)realloc(s->stack, 2 * needed * sizeof(int));
    if (!larger)
      return STRATEGY_NO_MEMORY;
    s->stack = larger;
    s->capacity = 2 * needed;
  }
  s->height -= (size_t)r->pops;
  for (int i = 0; i < r->push_count; ++i)
    s->stack[s->height++] = pushed[r->first_pushed + i];
  return 0;
}
void strategy_free(struct strategy *s) { free(s->stack); memset(s, 0, sizeof *s); }
)";

constexpr llvm::StringLiteral closing = R"(
/* Makes the silent moves, and then one of this kind. */
static int advance(struct strategy *s, int kind, int move, int otherwise) {
  for (int i = first_rule[s->state]; i < first_rule[s->state + 1];) {
    const struct rule *r = &rules[i++];
    if (r->top != ANY && r->top != top_of(s))
      continue;
    if (r->kind != SILENT && (r->kind != kind || (kind == READS && r->move != move)))
      continue;
    if (change_stack(s, r) < 0)
      return STRATEGY_NO_MEMORY;
    s->state = r->target;
    if (r->kind != SILENT)
      return r->move;
    i = first_rule[s->state];
  }
  return otherwise;
}

/* Returns the strategy's move, or STRATEGY_WAITS if it is not its turn. */
int strategy_choose(struct strategy *s) { return advance(s, EMITS, 0, STRATEGY_WAITS); }

/* Returns the move, or STRATEGY_UNEXPECTED if the opponent cannot make it now. */
int strategy_observe(struct strategy *s, int move) {
  return advance(s, READS, move, STRATEGY_UNEXPECTED);
}
)";

constexpr llvm::StringLiteral driver = R"(
/* Returns the move of that name, or STRATEGY_UNEXPECTED. */
int strategy_move_named(const char *name) {
  for (int move = 0; strategy_moves[move]; ++move)
    if (strcmp(strategy_moves[move], name) == 0)
      return move;
  return STRATEGY_UNEXPECTED;
}

#ifdef STRATEGY_MAIN
#include <ctype.h>
#include <stdio.h>

static int read_word(char *word, size_t size) {
  size_t length = 0;
  for (int c; (c = getchar()) != EOF && !(isspace(c) && length > 0);)
    if (!isspace(c) && length + 1 < size)
      word[length++] = (char)c;
  word[length] = '\0';
  return length > 0;
}

int main(void) {
  static char word[LONGEST_NAME + 2];
  struct strategy s = {0};
  int move;
  do {
    while ((move = strategy_choose(&s)) >= 0)
      if (puts(strategy_moves[move]) < 0 || fflush(stdout) != 0)
        return 2;
  } while (move == STRATEGY_WAITS && read_word(word, sizeof word) &&
           (move = strategy_observe(&s, strategy_move_named(word))) >= 0);
  strategy_free(&s);
  if (move == STRATEGY_UNEXPECTED)
    fprintf(stderr, "'%s' is not a move here\n", word);
  if (move == STRATEGY_NO_MEMORY)
    fputs("out of memory\n", stderr);
  return move == STRATEGY_WAITS ? 0 : 2;
}
#endif
)";

std::string printNumbers(llvm::StringRef name, llvm::ArrayRef<uint32_t> numbers) {
  constexpr size_t perLine = 16;
  std::string text = fmt::format("static const int {}[] = {{", name);
  for (auto [index, number] : llvm::enumerate(numbers))
    text += fmt::format("{}{},", index % perLine == 0 ? "\n  " : " ", number);
  return text + "\n};\n";
}

class TablePrinter {
public:
  explicit TablePrinter(const Machine &machine) : machine(machine), graph(machine.graph) {}

  std::string print() {
    IdVector<StateId, std::vector<uint32_t>> leaving = graph.transitionsBySource();
    std::vector<uint32_t> firstRules{0};
    std::string rules;
    for (StateId state : graph.states.ids()) {
      for (uint32_t index : leaving[numbered(state)])
        rules += printRule(graph.transitions[index]);
      firstRules.push_back(firstRules.back() + leaving[numbered(state)].size());
    }
    std::string text = "const char *const strategy_moves[] = {\n";
    size_t longest = 0;
    for (auto [name, number] : names) {
      text += fmt::format("  {}, /* {} */\n", quoteForC(name), number);
      longest = std::max(longest, name.size());
    }
    text += fmt::format("  NULL\n}};\nenum {{ LONGEST_NAME = {} }};\n\n", longest);
    text += "/* By state. The last only keeps the array from being empty. */\n"
            "static const struct rule {\n"
            "  int kind, move, top, pops, first_pushed, push_count, target;\n"
            "} rules[] = {\n" +
            rules + "  {READS, 0, ANY, 0, 0, 0, 0}\n};\n" + printNumbers("first_rule", firstRules);
    pushed.push_back(0);
    return graph.symbols.size() > 1 ? text + printNumbers("pushed", pushed) : text;
  }

private:
  /// Swaps the initial state with the first, so that zeroed memory is at the start.
  StateId numbered(StateId state) const {
    StateId initial = graph.initial.front();
    return state == initial ? StateId(0) : state == StateId(0) ? initial : state;
  }

  std::string printRule(const Transition &move) {
    size_t number = 0;
    if (move.letter)
      number = names.try_emplace(graph.alphabet[move.letter].name, names.size()).first->second;
    std::string top = !move.top ? "ANY" : *move.top ? std::to_string(move.top->index()) : "EMPTY";
    const char *kind = !move.letter ? "SILENT" : machine.emits(move) ? "EMITS" : "READS";
    std::string text = fmt::format("  {{{}, {}, {}, {:d}, {}, {}, {}}},\n", kind, number, top,
                                   move.pops && *move.top, pushed.size(), move.pushed.size(),
                                   numbered(move.target).index());
    for (SymbolId symbol : move.pushed)
      pushed.push_back(symbol.index());
    return text;
  }

  const Machine &machine;
  const Automaton &graph;
  llvm::MapVector<llvm::StringRef, size_t> names;
  std::vector<uint32_t> pushed;
};

} // namespace

llvm::StringRef strategyDriverInC() { return driver; }

std::string printMachineAsC(const Machine &machine) {
  size_t symbols = machine.graph.symbols.size();
  llvm::StringRef memory = symbols == 0 ? withoutStack : symbols == 1 ? withCounter : withStack;
  return fmt::format("/* {}'s {}{}{}{}{}{}", machine.player == Player::Eve ? "Eve" : "Adam",
                     nameOf(simplestFormat(machine)), opening.data(), TablePrinter(machine).print(),
                     memory, closing.data(), strategyDriverInC());
}

} // namespace caretaker
