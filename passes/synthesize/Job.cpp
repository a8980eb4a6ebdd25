#include "synthesize/Job.h"

#include "games/CheckStrategy.h"
#include "games/Solve.h"
#include "support/Format.h"
#include "synthesize/Board.h"
#include "synthesize/machine/Compile.h"
#include "verify/Z3Solver.h"

namespace caretaker::synthesis {
namespace {

using Edge = Recording::Edge;

/// Each round refines at every place at once, so real programs need only a few.
constexpr unsigned maxRounds = 32;
/// All rounds together get this many times the budget of one game.
constexpr uint64_t budgetsForAllRounds = 3;
/// How many cases to examine for each place that steps in, and for all places in one round.
constexpr size_t examinedPerPlace = 4;
constexpr size_t examinedPerRound = 64;
/// How many plays to examine for each such case, and for a lost game, and how many to show.
constexpr size_t playsPerCase = 6;
constexpr size_t playsPerLoss = 48;
constexpr size_t playsShown = 3;
/// How far ahead of a depth bound the controller looks, at first and at most.
constexpr uint32_t firstWindow = 8;
constexpr uint32_t maxWindow = 256;

/// One attempt, at the job's current precision.
class Round {
public:
  Round(Job &job, std::unique_ptr<Board> board) : job(job), board(std::move(board)) {}

  /// Whether the result stands, or the job has changed and deserves another round.
  bool isFinal = true;
  std::optional<Victory> victory;
  Loss loss;

  llvm::Error play() {
    RuleGame &game = board->game();
    if (job.role == Machine::Role::Controls) {
      CARETAKER_TAKE(strategy,
                     solveGame(game, game.condition(), board->budget(), {.permissive = true}));
      if (board->budget().exhausted())
        return board->budget().error("solving the game");
      if (strategy->player() == Player::Adam)
        return lose();
    }
    if (!job.isProbe) {
      if (strategy)
        CARETAKER_TRY(checkStrategy(game, game.condition(), *strategy, board->budget()));
      CARETAKER_TAKE(recording, Recording::make(game, strategy.get(), board->budget()));
    }
    victory.emplace().usesCallGraph = job.usesCallGraph;
    if (recording && strategy)
      explainInterventions();
    else if (recording && !job.usesCallGraph)
      examineViolations();
    return llvm::Error::success();
  }

  /// Turns a victory's strategy into its machine.
  llvm::Error finish() {
    if (!recording)
      return llvm::Error::success();
    std::vector<const Rule *> rules;
    for (const RuleWord *word : llvm::ArrayRef(job.words).take_front(job.rules))
      rules.push_back(&word->rule());
    // Explaining may have used up the board's budget, but the recorded part of the game is sound.
    Budget budget(job.budget);
    CARETAKER_TAKE(victory->machine, compileMachine(*recording, job.role, rules, budget));
    return llvm::Error::success();
  }

  uint64_t stepsSpent() const { return board->budget().spent(); }

private:
  /// The rules of which the play breaks one.
  std::vector<std::string> rulesOf(const Play &play) const {
    std::vector<std::string> names;
    for (size_t rule = 0; rule < job.rules; ++rule)
      if (play.rule ? rule == *play.rule : !job.words[rule]->isSafety())
        names.push_back(job.words[rule]->rule().name);
    return names;
  }

  /// Whether the play has some call open twice, so that it could go as deep as it likes.
  bool recurses(const Play &play) const {
    std::vector<Invocation> open;
    for (LabelId label : play.labels) {
      LabelId event = board->game().signal(label).event;
      if (!event)
        continue;
      const Step &step = board->game().knowledge().step(event);
      if (step.kind == Step::Kind::Call) {
        if (llvm::is_contained(open, step.call))
          return true;
        open.push_back(step.call);
      } else if (step.kind == Step::Kind::Return || step.kind == Step::Kind::Unwind) {
        open.pop_back();
      }
    }
    return false;
  }

  llvm::Error lose() {
    RuleGame &game = board->game();
    bool isExact =
        llvm::all_of(game.counters(), [](const auto &one) { return one.zones.isExact(); });
    if (!isExact && job.window < maxWindow && !job.isProbe) {
      job.window = std::min(job.window * 4, maxWindow);
      isFinal = false;
      return llvm::Error::success();
    }
    if (job.usesCallGraph)
      return llvm::Error::success();
    CARETAKER_TAKE(
        std::vector<Play> plays,
        findAttacks(game, {}, job.isProbe ? playsPerCase : playsPerLoss, board->budget()));
    std::string doubt = plays.empty() ? "no such run was found" : "";
    std::set<LabelId> ends;
    for (const Play &play : plays) {
      CARETAKER_TAKE(Judgement judgement, board->examine(play));
      if (loss.defeats.size() < playsShown && ends.insert(play.labels.back()).second)
        loss.defeats.push_back({rulesOf(play), std::move(judgement.finding)});
      isFinal &= judgement.kind != Judgement::Kind::Refined;
      if (judgement.kind == Judgement::Kind::Doubtful)
        doubt = judgement.reason;
      else if (!isExact && !recurses(play))
        doubt = "it is not known whether calls can nest as deeply as the bound";
      for (LabelId label : llvm::reverse(play.labels))
        if (LabelId event = game.signal(label).event)
          if (FunctionId callee = game.knowledge().step(event).call.callee;
              callee && !llvm::is_contained(loss.callees, callee))
            loss.callees.push_back(callee);
    }
    if (isFinal && !doubt.empty() && !job.isProbe)
      return llvm::make_error<Undecided>(fmt::format(
          "the program seems to win against rule '{}', but {}",
          plays.empty() ? job.words.front()->rule().name : loss.defeats.front().rules.front(),
          doubt));
    return llvm::Error::success();
  }

  /// A failure here costs at worst a needless hook or intervention, never a broken rule.
  void doubtOn(llvm::Error failure) {
    victory->mayBeNeedless |= static_cast<bool>(failure);
    llvm::consumeError(std::move(failure));
  }

  llvm::Error examine(const Play &play) {
    CARETAKER_TAKE(Judgement judgement, board->examine(play));
    isFinal &= judgement.kind != Judgement::Kind::Refined;
    victory->mayBeNeedless |= judgement.kind == Judgement::Kind::Doubtful;
    return llvm::Error::success();
  }

  /// A monitor needs no hook for a violation that no run can reach.
  void examineViolations() {
    std::set<LabelId> seen;
    for (const Edge &edge : recording->edges()) {
      if (!board->game().brokenRule(recording->plays().arenaState(edge.move.target)) ||
          seen.size() == examinedPerRound || !seen.insert(edge.move.label).second)
        continue;
      llvm::Expected<std::vector<LabelId>> labels = recording->playTo(edge.move.target);
      doubtOn(labels ? examine({std::move(*labels)}) : labels.takeError());
    }
  }

  /// The rule that letting the call through would break at once, whatever else happens.
  std::optional<size_t> brokenAtOnce(StateId wishing, const Step &offer) const {
    RuleGame &game = board->game();
    llvm::SmallVector<Move> moves{{.target = recording->plays().arenaState(wishing)}};
    for (int stage = 0; stage < 3 && !moves.empty(); ++stage) { // The wish, Decide and the call.
      StateId state = moves.front().target;
      moves.clear();
      game.moves(state, moves);
    }
    auto isBreakingCall = [&](const Move &move) {
      return game.brokenRule(move.target) && recording->stepOf(move.label).call == offer.call;
    };
    if (moves.empty() || !llvm::all_of(moves, isBreakingCall))
      return std::nullopt;
    return game.brokenRule(moves.front().target);
  }

  /// Finds out how the program would win if Eve made the wish before hers.
  llvm::Error explain(const Edge &edge, Intervention &intervention) {
    CARETAKER_TAKE(std::vector<LabelId> opening, recording->playTo(edge.wishing));
    llvm::SmallVector<Move> wishes;
    board->game().moves(recording->plays().arenaState(edge.wishing), wishes);
    opening.push_back(wishes.front().label);
    CARETAKER_TAKE(std::vector<Play> plays,
                   findAttacks(board->game(), std::move(opening), playsPerCase, board->budget()));
    for (const Play &play : plays) {
      for (std::string &name : rulesOf(play))
        intervention.rules.insert(std::move(name));
      CARETAKER_TRY(examine(play));
    }
    return llvm::Error::success();
  }

  void explainInterventions() {
    std::map<OfferPlace, Intervention> places;
    std::vector<std::pair<const Edge *, Intervention *>> unexplained;
    std::map<OfferPlace, size_t> examined;
    for (const Edge &edge : recording->edges()) {
      if (!edge.offer || recording->stepOf(edge.move.label).choice != edge.wish)
        continue;
      const Step &offer = recording->stepOf(edge.offer);
      OfferPlace place{offer.permission, offer.call.callee, offer.site};
      Intervention &intervention =
          places.try_emplace(place, place.permission, place.callee, place.site).first->second;
      intervention.options.insert(edge.wish);
      if (edge.wish == 0)
        continue;
      if (job.hasObjects() && !board->namesOnlyObject(offer))
        victory->stepsInForOthers.insert(place);
      if (std::optional<size_t> rule = brokenAtOnce(edge.wishing, offer)) {
        intervention.rules.insert(job.words[*rule]->rule().name);
        continue;
      }
      intervention.looksAhead = true;
      victory->mayBeNeedless |= job.usesCallGraph;
      if (examined[place]++ < examinedPerPlace && unexplained.size() < examinedPerRound)
        unexplained.emplace_back(&edge, &intervention);
    }
    for (auto [edge, intervention] : unexplained)
      doubtOn(explain(*edge, *intervention));

    for (auto &[place, intervention] : places) {
      if (*intervention.options.rbegin() == 0)
        continue;
      // No single play is lost where waiting would only put an obligation off, again and again.
      if (intervention.rules.empty())
        for (std::string &name : rulesOf({}))
          intervention.rules.insert(std::move(name));
      if (intervention.rules.empty())
        intervention.rules.insert(job.words[job.rules - 1]->rule().name);
      victory->interventions.push_back(std::move(intervention));
    }
  }

  Job &job;
  std::unique_ptr<Board> board;
  std::unique_ptr<Strategy> strategy;
  std::unique_ptr<Recording> recording;
};

} // namespace

llvm::Expected<JobResult> runJob(Job &job) {
  std::unique_ptr<Solver> solver = makeZ3Solver();
  job.window = std::max(job.window, firstWindow);
  job.stepsSpent = 0;
  // A victory stays good when a finer arena turns out too large.
  std::unique_ptr<Round> won;
  for (job.rounds = 1;
       job.rounds <= maxRounds && job.stepsSpent / budgetsForAllRounds <= job.stepLimit;
       ++job.rounds) {
    std::unique_ptr<Board> board;
    if (llvm::Error exhausted = Board::make(job, *solver).moveInto(board)) {
      job.stepsSpent += job.stepLimit;
      return exhausted;
    }
    auto round = std::make_unique<Round>(job, std::move(board));
    llvm::Error failure = round->play();
    job.stepsSpent += round->stepsSpent();
    if (failure && won) {
      llvm::consumeError(std::move(failure));
      break;
    }
    CARETAKER_TRY(std::move(failure));
    bool isFinal = round->isFinal;
    if (round->victory)
      won = std::move(round);
    else if (isFinal && !won)
      return JobResult{std::nullopt, std::move(round->loss)};
    if (isFinal)
      break;
  }
  if (!won)
    return llvm::make_error<Undecided>(
        fmt::format("each run by which the program beats rule '{}' was spurious, but refining "
                    "them away did not end; --budget gives it longer",
                    job.words.front()->rule().name));
  won->victory->mayBeNeedless |= !won->isFinal;
  CARETAKER_TRY(won->finish());
  return JobResult{std::move(won->victory)};
}

} // namespace caretaker::synthesis
