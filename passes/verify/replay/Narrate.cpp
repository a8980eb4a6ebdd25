#include "verify/replay/Narrate.h"

#include "abstract/ProgramArena.h"
#include "support/Format.h"

namespace caretaker {

static SourcePoint pointIn(const ProgramIndex &index, FunctionId id, SourceLocation location) {
  const Function &function = index.function(id);
  if (!location.file || location.line == 0)
    location = function.location;
  return {location.file ? index.program().files[location.file] : "", location.line, location.column,
          function.name};
}

SourcePoint pointOf(const ProgramIndex &index, Site site) {
  return pointIn(index, site.function, index.instruction(site).location);
}

SourcePoint pointOf(const ProgramIndex &index, const Step &step) {
  if (step.site)
    return pointOf(index, step.site);
  return step.call.callee ? pointIn(index, step.call.callee, {}) : SourcePoint();
}

std::string describe(const ProgramIndex &index, const Instance &instance) {
  if (instance.kind == Instance::Kind::Address)
    return " for " + index.pointers().describe(instance.locations.front()) +
           (instance.locations.size() > 1 ? " and others" : "");
  if (instance.kind != Instance::Kind::Born)
    return instance.kind == Instance::Kind::Number ? " for numbers" : "";
  SourcePoint point = pointOf(index, Step{.site = instance.birth.site, .call = instance.birth});
  return fmt::format(" for the object made at {}:{}", point.file, point.line);
}

namespace {

using Kind = Step::Kind;

class Narrator {
public:
  Narrator(const Question &question, const RunPath &path, const Replay &replay,
           const Feasibility &feasibility)
      : question(question), index(*question.index), path(path), replay(replay),
        feasibility(feasibility) {
    for (const Constraint &constraint : replay.constraints) {
      if (path.events[constraint.event].step.kind != Kind::Branch)
        continue;
      decisions.insert(constraint.event);
      replay.terms.forEachSymbol(constraint.fact.term,
                                 [&](TermId symbol) { decided.insert(symbol); });
    }
  }

  void tell(EventId id) {
    const Event &event = path.events[id];
    const Step &step = event.step;
    if (step.site)
      lastPoint = pointOf(index, step);
    switch (step.kind) {
    case Kind::Call: return tellCall(event);
    case Kind::Return:
    case Kind::Unwind: return tellReturn(id);
    case Kind::Pass:
      if (std::string result = event.start == id ? resultOf(id, false) : ""; !result.empty())
        add(TraceStep::Kind::Return, event, nameOf(step) + " returns" + result);
      return;
    case Kind::Branch:
      if (decisions.contains(id))
        add(TraceStep::Kind::Branch, event, decisionOf(step));
      return;
    case Kind::Divert:
      if (event.start == id)
        add(TraceStep::Kind::Call, event, "call " + nameOf(step));
      return keepOpenCalls();
    case Kind::Land:
      add(TraceStep::Kind::Return, event, "setjmp returns again");
      finding.trace.back().point = pointOf(index, Site{step.site.function, step.target});
      return;
    case Kind::Decide: return tellDecision(event);
    case Kind::Mark:
      return add(TraceStep::Kind::Mark, event, "mark " + index.marks().lookup(step.site));
    case Kind::Denied: return add(TraceStep::Kind::Denied, event, nameOf(step) + " is denied");
    case Kind::End:
      if (finding.trace.empty() || finding.trace.back().kind != TraceStep::Kind::End)
        finding.trace.push_back({TraceStep::Kind::End, lastPoint, 0, "the run ends", true});
      return;
    default: return;
    }
  }

  void startLoop() {
    keepOpenCalls();
    finding.loopStart = finding.trace.size();
  }

  Finding finding;

private:
  /// A finished call is told only if it is a letter or something worth telling happens in it.
  struct OpenCall {
    size_t firstStep;
    bool isKept;
  };

  std::string nameOf(const Step &step) const {
    return step.call.callee ? index.function(step.call.callee).name : "a function pointer";
  }

  bool isLetter(const Step &step) const {
    return step.position() && !question.watches.empty() && subjectOf(question, 0, step);
  }

  void keepOpenCalls() {
    for (auto call = open.rbegin(); call != open.rend() && !call->isKept; ++call)
      call->isKept = true;
  }

  void add(TraceStep::Kind kind, const Event &event, std::string text) {
    finding.trace.push_back(
        {kind, pointOf(index, event.step), event.depth, std::move(text), isLetter(event.step)});
    if (finding.trace.back().isLetter)
      keepOpenCalls();
  }

  void tellCall(const Event &event) {
    open.push_back({finding.trace.size(), false});
    bool isDirect = event.step.call.cause != Cause::Instruction ||
                    index.operands(event.step.site)[0].kind == Operand::Kind::Function;
    add(TraceStep::Kind::Call, event,
        fmt::format("{} {}{}",
                    event.step.call.cause == Cause::Inserted ? "the controller inserts" : "call",
                    nameOf(event.step), isDirect ? "" : " through a pointer"));
    if (event.step.call.cause == Cause::Inserted)
      keepOpenCalls();
  }

  void tellDecision(const Event &event) {
    const Permission &permission = *question.permissions[event.step.permission];
    if (permission.kind != Permission::Kind::Choose)
      return;
    add(TraceStep::Kind::Branch, event,
        fmt::format("the controller chooses {} for {}", permission.results[event.step.choice],
                    nameOf(event.step)));
    keepOpenCalls();
  }

  void tellReturn(EventId id) {
    const Event &event = path.events[id];
    OpenCall call = open.pop_back_val();
    if (event.step.kind == Kind::Unwind)
      return add(TraceStep::Kind::Unwind, event, "longjmp leaves " + nameOf(event.step));
    std::string result = resultOf(id, isLetter(event.step));
    if (!call.isKept)
      finding.trace.resize(call.firstStep);
    if (call.isKept || !result.empty())
      add(TraceStep::Kind::Return, event, nameOf(event.step) + " returns" + result);
    if (!event.step.site && !finding.trace.empty() && call.isKept)
      finding.trace.back().point = lastPoint;
  }

  /// " 0", " a negative value", ...; empty if nothing is known or nothing rests on it.
  std::string resultOf(EventId id, bool isWanted) const {
    const Step &step = path.events[id].step;
    TermId term = replay.values[id].term;
    if (!term || !step.call.callee ||
        !(isWanted || replay.terms.anySymbol(term, [&](TermId s) { return decided.contains(s); })))
      return "";
    ValueType type = index.function(step.call.callee).result;
    ValueSet values = feasibility.valuesOf(term);
    unsigned width = values.width();
    if (values.isEmpty() || values.isAll())
      return "";
    if (type.isPointer)
      return values.single() == 0U ? " NULL" : values.contains(0) ? "" : " non-NULL";
    auto show = [&](uint64_t value) {
      return type.isSigned ? std::to_string(llvm::SignExtend64(value, width))
                           : std::to_string(value);
    };
    if (values.single())
      return " " + show(*values.single());
    if (std::optional<uint64_t> excluded = values.complement().single())
      return " a value other than " + show(*excluded);
    uint64_t least = values.least(type.isSigned);
    uint64_t greatest = values.greatest(type.isSigned);
    ValueSet all = ValueSet::all(width);
    if (least != all.least(type.isSigned))
      return " at least " + show(least);
    return greatest != all.greatest(type.isSigned) ? " at most " + show(greatest) : "";
  }

  std::string decisionOf(const Step &step) const {
    llvm::ArrayRef<Operand> operands = index.operands(step.site);
    if (index.instruction(step.site).opcode == Opcode::Branch)
      return fmt::format("the run goes on at line {}", lineAfter(step));
    for (size_t i = 2; i + 1 < operands.size(); i += 2)
      if (operands[i + 1].instruction() == step.target)
        return fmt::format("case {} is taken", operands[i].value);
    return "the default case is taken";
  }

  /// The compiler swaps a branch's targets for a `!`, so a line says more than true or false.
  unsigned lineAfter(const Step &step) const {
    const Function &function = index.function(step.site.function);
    InstructionId at = step.target;
    for (size_t left = function.body.size(); left > 0; --left) {
      const Instruction &instruction = function.body[at];
      if (instruction.opcode == Opcode::Jump && instruction.location.line == 0)
        at = function.operands(at)[0].instruction();
      else if (instruction.opcode == Opcode::Phi)
        at = nextInstruction(at);
      else
        break;
    }
    return pointOf(index, Site{step.site.function, at}).line;
  }

  const Question &question;
  const ProgramIndex &index;
  const RunPath &path;
  const Replay &replay;
  const Feasibility &feasibility;
  llvm::DenseSet<EventId> decisions;
  /// The symbols that some decision rests on.
  llvm::DenseSet<TermId> decided;
  llvm::SmallVector<OpenCall> open;
  SourcePoint lastPoint;
};

} // namespace

Finding narrate(const Question &question, const RunPath &path, const Replay &replay,
                const Feasibility &feasibility, size_t eventCount, EventId loopStart) {
  Narrator narrator(question, path, replay, feasibility);
  for (size_t number = 1; number < eventCount; ++number) {
    if (EventId(number) == loopStart)
      narrator.startLoop();
    narrator.tell(EventId(number));
  }
  return std::move(narrator.finding);
}

} // namespace caretaker
