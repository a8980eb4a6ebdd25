#include "spec/Picture.h"

#include "spec/word/MonitorTable.h"
#include "support/Format.h"
#include "support/Quote.h"

#include <fmt/ranges.h>

#include <map>

namespace caretaker {
namespace {

std::string labelOf(const MonitorTable::Row &row, const MonitorTable &table,
                    const Alphabet &alphabet) {
  std::string label = alphabet[row.letter].name;
  if (table.symbolCount > 1 && row.top)
    label += fmt::format(" / pop {}", row.top.index());
  if (table.symbolCount > 1 && row.next.pushed)
    label += fmt::format(" / push {}", row.next.pushed.index());
  return label;
}

} // namespace

llvm::Expected<std::string> drawMonitor(const Rule &rule, Budget &budget) {
  CARETAKER_TAKE(std::unique_ptr<RuleWord> word, RuleWord::make(rule, {}, {}));
  CARETAKER_TAKE(RuleLetters letters, makeLetters(*rule.property, {}, {}));
  std::optional<MonitorTable> table = tabulate(*word->monitor(budget), letters.alphabet, budget);
  if (!table)
    return budget.error(fmt::format("listing the monitor of '{}'", rule.name));

  std::map<std::pair<StateId, StateId>, std::vector<std::string>> edges;
  for (const MonitorTable::Row &row : table->rows) {
    bool usesStack = table->symbolCount > 1 && (row.top || row.next.pushed);
    std::string label = labelOf(row, *table, word->alphabet());
    if (row.state == row.next.target && !usesStack)
      continue;
    if (auto &labels = edges[{row.state, row.next.target}]; !llvm::is_contained(labels, label))
      labels.push_back(std::move(label));
  }

  std::string title = rule.name + (word->isSafety() ? ""
                                                    : " (it may also be broken by a run that "
                                                      "never ends, which is not drawn)");
  std::string text =
      fmt::format("digraph {} {{\n"
                  "  label={}; labelloc=t; rankdir=LR;\n"
                  "  node [shape=circle];\n"
                  "  start [shape=point];\n"
                  "  0 [label=\"violated\", shape=box, color=red];\n"
                  "  start -> {};\n",
                  quoteForDot(rule.name), quoteForDot(title), table->initial.index());
  for (const auto &[ends, labels] : edges)
    text += fmt::format("  {} -> {} [label={}];\n", ends.first.index(), ends.second.index(),
                        quoteForDot(fmt::format("{}", fmt::join(labels, "\n"))));
  return text + "}\n";
}

} // namespace caretaker
