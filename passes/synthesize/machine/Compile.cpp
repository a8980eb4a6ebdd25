#include "synthesize/machine/Compile.h"

#include "support/Format.h"
#include "synthesize/machine/Letters.h"
#include "synthesize/machine/Minimize.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseSet.h>

namespace caretaker::synthesis {
namespace {

using Kind = Step::Kind;
using Operation = Transducer::Operation;
using Transition = Transducer::Transition;
constexpr uint32_t none = Transducer::none;

class Compiler {
public:
  Compiler(const Recording &recording, Machine &machine)
      : recording(recording), game(recording.game()), question(game.knowledge().question()),
        machine(machine), letters(recording) {}

  llvm::Error run(Budget &budget) {
    readEdges();
    machine.statesBefore = transducer.states;
    machine.symbolsBefore = transducer.symbols;
    if (llvm::none_of(transducer.transitions, [](const Transition &one) { return one.output; }))
      return llvm::Error::success();
    if (!machine.rules.front()->births.empty())
      forgetQuietObjects();

    Minimized small = minimize(transducer, goals(), budget);
    machine.form = small.form;
    machine.states = small.transducer.states;
    machine.symbols = small.transducer.symbols;
    for (auto [entry, state] : llvm::zip(entries, small.transducer.initials))
      machine.initialStates[entry] = state;
    for (size_t site = 0; site < letters.sites.size(); ++site)
      machine.sites.push_back(letters.sites[Id<SiteNumberTag>(site)]);
    CARETAKER_TRY(makeTables(small.transducer));
    CARETAKER_TRY(placeCounters());
    findEnclosingFunctions();
    return llvm::Error::success();
  }

private:
  bool hasBody(const Hook &hook) const {
    return hook.callee && question.index->function(hook.callee).hasBody();
  }

  void readEdges() {
    const Plays &plays = recording.plays();
    transducer.states = plays.stateCount();
    transducer.symbols = plays.symbolCount();
    // Hooks cannot tell ends apart, as by whether an object has escaped. One that may be fine is
    // not reported.
    llvm::DenseSet<StateId> mayEndWell;
    for (const Recording::Edge &edge : recording.edges())
      if (game.isWon(plays.arenaState(edge.move.target)) &&
          recording.stepOf(edge.move.label).kind == Kind::End)
        mayEndWell.insert(edge.from);

    for (const Recording::Edge &edge : recording.edges()) {
      const Step &step = recording.stepOf(edge.move.label);
      StateId target = plays.arenaState(edge.move.target);
      machine.seesJumps |= step.kind == Kind::Land || step.kind == Kind::Unwind;
      if (step.kind == Kind::Start) {
        addEntry(step.call.callee, edge.move.target);
        continue;
      }
      Transition transition{edge.from.index()};
      if (edge.offer) {
        transition.letter = letters.letterOf(edge, true);
        transition.group = letters.letters[transition.letter].group;
        transition.output = edge.wish;
        add(transition, step);
      }
      bool isBroken = game.brokenRule(target).has_value();
      if (step.kind == Kind::End && isBroken && mayEndWell.contains(edge.from)) {
        isBroken = false;
        machine.overlooksEnds = true;
      }
      if (step.kind != Kind::End && game.isWon(target))
        continue;
      transition.letter = letters.letterOf(edge, false);
      transition.group = letters.groupOf(edge.move.label);
      transition.output = isBroken ? Broken : Fine;
      transition.to = isBroken || step.kind == Kind::End ? none : edge.move.target.index();
      if (edge.move.kind == MoveKind::Push)
        transition.operation = Operation::Push;
      if (edge.move.kind == MoveKind::Pop)
        transition.operation = step.kind == Kind::Unwind ? Operation::Unwind : Operation::Pop;
      if (edge.move.kind == MoveKind::Pop || (edge.move.kind == MoveKind::Push && !isBroken))
        transition.symbol = edge.move.symbol.index();
      add(transition, step);
    }
  }

  void add(const Transition &transition, const Step &step) {
    transducer.transitions.push_back(transition);
    if (transition.output && step.site && hasBody(letters.letters[transition.letter].hook))
      machine.alarmSites.emplace(step.site, step.call.callee);
  }

  /// A thread's state starts as zero, so `main` needs no hook if it comes first.
  void addEntry(FunctionId entry, StateId state) {
    bool isMain = llvm::any_of(question.entries, [&](Entry other) {
      return other.function == entry && other.kind == Entry::Kind::Main;
    });
    entries.insert(isMain ? entries.begin() : entries.end(), entry);
    std::vector<uint32_t> &initials = transducer.initials;
    initials.insert(isMain ? initials.begin() : initials.end(), state.index());
  }

  /// Marks what can be reached from the marked states, forwards or backwards, whatever the stack.
  void spread(llvm::BitVector &marked, bool isForwards) const {
    std::vector<llvm::SmallVector<uint32_t, 2>> neighbours(transducer.states);
    for (const Transition &one : transducer.transitions)
      if (one.to != none)
        neighbours[isForwards ? one.from : one.to].push_back(isForwards ? one.to : one.from);
    std::vector<uint32_t> open(marked.set_bits_begin(), marked.set_bits_end());
    while (!open.empty()) {
      uint32_t state = open.back();
      open.pop_back();
      for (uint32_t next : neighbours[state])
        if (!marked.test(next))
          marked.set(next), open.push_back(next);
    }
  }

  /// An object that can cause no more output gives up its entry when it is next named.
  void forgetQuietObjects() {
    llvm::BitVector isLoud(transducer.states);
    for (const Transition &one : transducer.transitions)
      if (one.output)
        isLoud.set(one.from);
    spread(isLoud, false);
    for (Transition &one : transducer.transitions) {
      const HookLetter &letter = letters.letters[one.letter];
      if (one.to == none || isLoud.test(one.to) || !letter.namesObject ||
          letter.hook.kind == Kind::Decide)
        continue;
      one.output = Forget;
      one.to = none;
      if (one.operation == Operation::Push)
        one.symbol = none;
    }
    llvm::BitVector isReached(transducer.states);
    for (uint32_t initial : transducer.initials)
      isReached.set(initial);
    spread(isReached, true);
    llvm::erase_if(transducer.transitions,
                   [&](const Transition &one) { return !isReached.test(one.from); });
  }

  /// What the rules do not speak of should go first: the hooks that are left then make sense to a
  /// reader, and the rules' own monitors show that they can do the job where no look-ahead is
  /// needed.
  MinimizeGoals goals() const {
    enum : uint8_t { OutOfReach, Unwatched, Decisions, WatchedSites, WatchedBodies, Ranks };
    MinimizeGoals wanted;
    wanted.silent.resize(Ranks);
    for (auto [index, group] : llvm::enumerate(letters.groups)) {
      wanted
          .silent[group.hook.isOutOfReach           ? OutOfReach
                  : group.hook.kind == Kind::Decide ? Decisions
                  : !group.isWatched                ? Unwatched
                  : hasBody(group.hook)             ? WatchedBodies
                                                    : WatchedSites]
          .push_back(index);
      if (group.hook.kind == Kind::Call)
        wanted.stackless.push_back({static_cast<uint32_t>(index)});
    }
    if (machine.hasObjects()) {
      wanted.idle.resize(letters.groups.size());
      for (auto [index, one] : llvm::enumerate(transducer.transitions))
        if (!letters.letters[one.letter].namesObject)
          wanted.idle[one.group].push_back(index);
    }
    return wanted;
  }

  void findEnclosingFunctions() {
    llvm::BitVector goesOn(transducer.states);
    for (const Transition &one : transducer.transitions)
      if (one.operation < Operation::Pop)
        goesOn.set(one.from);
    for (const Transition &one : transducer.transitions)
      if (const HookGroup &group = letters.groups[one.group];
          one.operation == Operation::Push && one.to != none && goesOn.test(one.to) &&
          group.isWatched && hasBody(group.hook))
        machine.enclosingFunctions.insert(group.hook.callee);
  }

  std::string describe(const Hook &hook) const {
    return hook.callee ? fmt::format("'{}'", question.index->function(hook.callee).name)
                       : "code outside the program";
  }

  llvm::Error outOfReach(const Hook &hook) const {
    return llvm::make_error<Undecided>(
        fmt::format("rule '{}' needs a hook at a call of {} that no woven code makes; call it "
                    "through a function of the program",
                    machine.rules.front()->name, describe(hook)));
  }

  llvm::Error makeTables(const Transducer &small) {
    // A hook runs at a site only if something happens there.
    llvm::DenseSet<std::pair<uint32_t, Kind>> isBusy;
    for (const Transition &one : small.transitions) {
      const HookLetter &letter = letters.letters[one.letter];
      if (one.operation != Operation::Move || one.output || letter.isBirth ||
          (one.to != none && one.to != one.from))
        isBusy.insert({one.group, letter.hook.kind});
    }
    struct Draft {
      std::set<Site> sites;
      Cases cases;
    };
    std::map<std::pair<Hook, Operation>, Draft> drafts;
    for (const Transition &one : small.transitions) {
      const HookLetter &letter = letters.letters[one.letter];
      if (!isBusy.contains({one.group, letter.hook.kind}))
        continue;
      if (letters.groups[one.group].hook.isOutOfReach)
        return outOfReach(letters.groups[one.group].hook);
      Draft &draft = drafts[{letter.hook, one.operation}];
      draft.sites.insert(letters.groups[one.group].site);
      bool pops = one.operation >= Operation::Pop;
      RowEntry entry{one.to == none ? one.from : one.to,
                     pops || one.symbol == none || machine.form != StackForm::Stack ? 0
                                                                                    : one.symbol,
                     one.output};
      Row row{{{pops && one.symbol != none ? one.symbol : 0, one.from}, entry}};
      if (pops && one.symbol == none)
        row[{1, one.from}] = entry;
      if (!mergeRow(draft.cases[letter.inputs], row))
        return llvm::make_error<Undecided>(
            fmt::format("rule '{}' depends on something that no hook of {} can see",
                        machine.rules.front()->name, describe(letter.hook)));
    }

    for (auto &[key, draft] : drafts) {
      Table table{key.first, key.second, std::move(draft.sites), letters.testsOf(key.first)};
      std::vector<InputKind> inputs(Table::FirstCounter, InputKind::Label);
      inputs.resize(Table::FirstCounter + game.counters().size(), InputKind::Ordered);
      for (const Pattern *test : table.tests)
        inputs.push_back(test->objectSlots.empty() ? InputKind::Label : InputKind::Selective);
      for (const auto &[values, row] : draft.cases)
        for (const auto &[at, entry] : row)
          table.hasOutput |= entry.output != 0;
      table.dispatch = makeDispatch(draft.cases, inputs);
      machine.tables.push_back(std::move(table));
    }
    return llvm::Error::success();
  }

  llvm::Error placeCounters() {
    for (auto [index, counter] : llvm::enumerate(game.counters())) {
      DepthCounter &placed = machine.counters.emplace_back(counter.zones.leastDepths().vec());
      uint32_t input = Table::FirstCounter + index;
      if (llvm::none_of(machine.tables,
                        [&](const Table &one) { return one.dispatch.reads(input); }))
        continue;
      for (const HookGroup &group : letters.groups) {
        Step call{Step::Kind::Call, group.site, {group.site, group.hook.callee}};
        if (group.hook.kind != Kind::Call || !letterOf(question, counter.watch, call, 1))
          continue;
        if (group.hook.isOutOfReach)
          return outOfReach(group.hook);
        placed.frames[group.hook.callee].insert(group.site);
      }
    }
    return llvm::Error::success();
  }

  const Recording &recording;
  RuleGame &game;
  const Question &question;
  Machine &machine;
  HookLetters letters;
  Transducer transducer;
  /// Those of `transducer.initials`.
  std::vector<FunctionId> entries;
};

} // namespace

llvm::Expected<Machine> compileMachine(const Recording &recording, Machine::Role role,
                                       std::vector<const Rule *> rules, Budget &budget) {
  Machine machine{role, std::move(rules)};
  CARETAKER_TRY(Compiler(recording, machine).run(budget));
  return machine;
}

} // namespace caretaker::synthesis
