#include "synthesize/Board.h"

#include "automata/Search.h"
#include "synthesize/game/CallGraphArena.h"
#include "synthesize/game/Escapes.h"
#include "synthesize/game/Plays.h"

namespace caretaker::synthesis {
namespace {

/// In these first rounds a feasible run also has the arena enter the small functions that it rests
/// on. That could go on for long, so later rounds refine only what is spurious.
constexpr unsigned roundsThatEnterMore = 3;

bool always(const Move &) { return true; }

void addTo(Precision &precision, const Precision &more) {
  precision.tracked.insert(more.tracked.begin(), more.tracked.end());
  precision.entered.insert(more.entered.begin(), more.entered.end());
  precision.initialCells.insert(more.initialCells.begin(), more.initialCells.end());
  for (auto [function, level] : more.levels)
    precision.levels[function] = std::max(precision.levels[function], level);
}

} // namespace

void Board::makeArenas() {
  if (job.usesCallGraph) {
    arenas.push_back(makeCallGraphArena(question, steps));
    return;
  }
  std::vector<Instance> instances = instancesOf(*job.index, *job.words.front());
  for (const Instance &instance : instances) {
    question.instance = instance;
    addTo(job.precision, initialPrecision(question));
  }
  for (const Instance &instance : instances) {
    question.instance = instance;
    arenas.push_back(ProgramArena::make(question, job.precision, steps, &solver));
  }
}

/// A monitor must not report an object that has found another owner.
void Board::allowEscapes() {
  const RuleWord &word = *job.words.front();
  for (auto [number, instance] : llvm::enumerate(instancesOf(*job.index, word)))
    if (mayEscape(*job.index, word.rule(), instance))
      knowledge->allowEscape(job.usesCallGraph ? 0 : number);
}

llvm::Expected<std::unique_ptr<Board>> Board::make(Job &job, Solver &solver) {
  std::unique_ptr<Board> board(new Board(job, solver));
  Question &question = board->question;
  question.index = job.index;
  question.watches = job.words;
  question.entries = job.index->entries();
  question.permissions = job.permissions;
  question.isObserved = true;
  question.watchesRecursion =
      llvm::any_of(job.words, [](const RuleWord *word) { return word->rule().isStackBounded; });

  board->makeArenas();
  board->knowledge = std::make_unique<Knowledge>(question, board->arenas, board->steps);
  if (job.role != Machine::Role::Controls)
    board->allowEscapes();

  GameOptions options{job.rules, job.window};
  options.excusesForgetting = job.excusesForgetting;
  options.eveDecides = job.role == Machine::Role::Controls;
  options.mayBeImposed = std::bind_front(&Board::mayBeImposed, board.get());
  // Where every run ends, the monitors decide all, and nothing needs determinizing.
  if (job.role == Machine::Role::Controls &&
      !llvm::all_of(llvm::ArrayRef(job.words).take_front(job.rules),
                    [](const RuleWord *word) { return word->isSafety(); })) {
    CARETAKER_TAKE(std::optional<Lasso> endless,
                   findLasso(*board->knowledge, always, board->steps));
    options.judgesInfinitePlays = endless.has_value();
  }
  board->played = std::make_unique<RuleGame>(*board->knowledge, std::move(options), board->steps);
  return board;
}

bool Board::namesOnlyObject(const Step &offer) const {
  const RuleWord &word = *job.words.front();
  ClassId subject = word.classOfFunction(offer.call.callee.index());
  if (!subject)
    return false;
  bool isAfter = job.permissions[offer.permission]->kind == Permission::Kind::InsertAfter;
  std::set<Slot> slots;
  bool isNamed = false;
  for (auto [bit, test] :
       llvm::enumerate(word.tests(subject, isAfter ? PositionKind::Return : PositionKind::Call))) {
    slots.insert(test->objectSlots.begin(), test->objectSlots.end());
    isNamed |= !test->objectSlots.empty() && (offer.matchedIn(0) >> bit & 1);
  }
  return isNamed && slots.size() == 1;
}

bool Board::mayBeImposed(const Step &offer, uint32_t option) const {
  std::pair taken(OfferPlace{offer.permission, offer.call.callee, offer.site}, option);
  return job.role != Machine::Role::Controls || job.overruled.contains(taken) ||
         (job.overruledForOthers.contains(taken) && !namesOnlyObject(offer));
}

llvm::Expected<std::optional<Candidate>> Board::findRun(size_t arena, const Play &play) {
  std::vector<LabelId> events;
  auto append = [&](llvm::ArrayRef<LabelId> labels) {
    for (LabelId label : labels)
      if (LabelId event = played->signal(label).event)
        events.push_back(knowledge->plainEvent(event));
  };
  // Only a second turn of the loop surely starts where it ends.
  append(play.labels);
  size_t stemEvents = events.size();
  if (play.loopStart)
    append(llvm::ArrayRef(play.labels).drop_front(*play.loopStart));

  auto eventOf = [&](LabelId label) { return knowledge->eventOf(arena, label); };
  ScriptedArena scripted(*arenas[arena], std::move(events), eventOf);
  RunSearch search(scripted, steps);
  StateId state;
  do {
    CARETAKER_TAKE(state, search.nextState());
  } while (state && !scripted.isPastScript(state));
  if (!state)
    return std::nullopt;
  CARETAKER_TAKE(Run run, search.runTo(state));
  Candidate candidate;
  size_t seen = 0;
  for (const Move &move : run) {
    (seen < stemEvents ? candidate.stem : candidate.loop)
        .push_back(arenas[arena]->step(move.label));
    seen += static_cast<bool>(eventOf(move.label));
  }
  return candidate;
}

llvm::Expected<Judgement> Board::examine(const Play &play) {
  Judgement best;
  best.reason = "no run of the program was found for it";
  if (job.usesCallGraph)
    return best;
  for (size_t arena = 0; arena < arenas.size() && best.kind == Judgement::Kind::Doubtful; ++arena) {
    CARETAKER_TAKE(std::optional<Candidate> candidate, findRun(arena, play));
    if (candidate) {
      CARETAKER_TAKE(best, judge(*arenas[arena], *candidate, {job.rounds <= roundsThatEnterMore},
                                 job.precision, solver, steps));
    }
  }
  return best;
}

} // namespace caretaker::synthesis
