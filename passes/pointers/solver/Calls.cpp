#include "pointers/solver/Builder.h"

namespace caretaker::pointers {
namespace {

using Kind = Object::Kind;
using Verb = Clause::Verb;

template <class Value> void sortUnique(std::vector<Value> &values) {
  llvm::sort(values);
  values.erase(llvm::unique(values), values.end());
}

} // namespace

Builder::Builder(Solution &solution, const PointerOptions &options, const Plan &plan)
    : solution(solution), options(options), plan(plan), program(solution.program),
      addresses(solution.addresses), graph(solution.graph), memory(solution.memory),
      pointerSize(program.pointerWidth / 8), isTraced(program.functions.size()),
      frames(program.functions.size()), threadResults(graph.addNode()),
      pipes(addresses.objects.add({})) {
  solution.values.resize(program.functions.size());
  for (const Function &function : program.functions)
    solution.summaries.add(function.hasBody() ? nullptr : solution.prelude.find(function));
  for (FunctionId id : options.tracedResults)
    isTraced[id.index()] = !program.functions[id].hasBody();
  for (uint32_t count = 0; count < solution.prelude.channelCount(); ++count)
    channels.push_back(graph.addNode());
  if (std::optional<uint32_t> channel = solution.prelude.channel("threads"))
    graph.addEdge(threadResults, channels[*channel]);
  solution.sharedValues = channels;
  solution.sharedValues.push_back(startOf(pipes));
  memory.onEscaped = [this](FunctionId function) {
    this->solution.escapedFunctions.push_back(function);
    callFromOutside(function, false);
  };
}

void Builder::run() {
  for (GlobalId id : program.globals.ids()) {
    const Global &global = program.globals[id];
    if (!global.isDefined && solution.prelude.ownsVariable(global.name)) {
      memory.setInitialContent(id, startOf(Addresses::library));
      solution.libraryVariables.push_back(id);
    } else if (global.isRetained) {
      memory.escape(addresses.objectOf(id));
    }
  }
  for (FunctionId id : program.functions.ids())
    if (program.functions[id].isRetained)
      memory.escape(addresses.objectOf(id));
  if (options.isLibrary || !program.missingFiles.empty())
    exposeGlobals();
  for (FunctionId id : llvm::concat<const FunctionId>(program.constructors, program.destructors))
    callFromOutside(id, true);
  for (FunctionId id : options.entries)
    callFromOutside(id, program.functions[id].name == "main");
  solution.runsOnlyMain = !options.isLibrary && options.entries.size() == 1;
  do
    graph.solve();
  while (connectLooseCalls());
  collectTargets();
}

void Builder::exposeGlobals() {
  if (std::exchange(areGlobalsExposed, true))
    return;
  for (GlobalId id : program.globals.ids())
    if (!program.globals[id].isStatic && program.globals[id].isDefined &&
        !program.globals[id].name.empty())
      memory.escape(addresses.objectOf(id));
}

void Builder::callFromOutside(FunctionId id, bool isMain) {
  const Function &function = program.functions[id];
  if (!function.hasBody() || (!isMain && std::exchange(frames[id].isCalledFromOutside, true)))
    return;
  reach(id);
  NodeId given = startOf(isMain ? Addresses::arguments : Addresses::outside);
  for (auto [index, type] : llvm::enumerate(function.parameters))
    if (!isMain || type.isPointer)
      graph.addEdge(given, solution.values[id][InstructionId(index)]);
  NodeId object;
  if (wrappers[id].allocates)
    object = startOf(addresses.objects.add({.kind = Kind::Heap, .site = {id, {}}}));
  graph.addEdge(object, frames[id].newObjects);
  if (isMain)
    return;
  if (ObjectId extra = frames[id].variableArguments)
    memory.store(graph.constant({extra, Fields::plain, 0, 1}), pointerSize, given);
  memory.escape(frames[id].result);
  memory.escape(object);
}

void Builder::translateCall(Site site) {
  const Function &function = program.functions[site.function];
  const Instruction &instruction = function.body[site.instruction];
  llvm::ArrayRef<Operand> operands = function.operands(site.instruction);
  bool isAssembly = instruction.opcode == Opcode::Asm;
  Call call{.site = site,
            .result = solution.values[site.function][site.instruction],
            .resultWidth = instruction.size != 0 ? uint8_t(0) : instruction.width};
  call.commonResult = call.result;
  for (Operand operand : operands.drop_front(!isAssembly))
    call.arguments.push_back(argumentOf(site.function, operand));
  auto isFunction = [](Operand operand) { return operand.kind == Operand::Kind::Function; };
  if (isAssembly)
    return llvm::any_of(operands, isFunction) ? connectUnknown(call, nullptr)
                                              : translateAssembly(call);

  call.target = nodeOf(site.function, operands[0]);
  call.isDirect = operands[0].kind == Operand::Kind::Function;
  call.isForwarded = llvm::binary_search(wrappers[site.function].forwardedCalls, site.instruction);
  if (call.isForwarded) {
    call.commonResult = graph.addNode();
    graph.addEdge(call.commonResult, call.result);
    graph.addEdge(call.commonResult, frames[site.function].result);
  }
  if (call.isDirect)
    connect(calls.emplace_back(std::move(call)), operands[0].function());
  else
    addCall(std::move(call));
}

/// Assembly may write through its operands, and pass them and what they point to among each other.
void Builder::translateAssembly(const Call &call) {
  solution.hasAssembly = true;
  for (const Argument &argument : call.arguments) {
    graph.addMove(argument.node, {Move::Kind::Integer, {}, 0, 1}, call.result);
    memory.load(argument.node, pointerSize, call.result);
    for (const Argument &other : call.arguments)
      if (&other != &argument)
        memory.store(argument.node, pointerSize, other.node);
    solution.accesses.push_back({call.site, argument.node, unbounded, true});
  }
}

void Builder::addCall(Call call) {
  Call &added = calls.emplace_back(std::move(call));
  graph.watch(added.target, FlowGraph::Watches::Everything,
              [this, &added](AddressId target) { resolve(added, target); });
}

void Builder::resolve(Call &call, AddressId target) {
  const Object &object = addresses.objectAt(target);
  if (object.kind == Kind::Function) {
    const Function &callee = program.functions[FunctionId(object.index)];
    // Their values then meet by way of outside code, and `collectTargets` lists the callee.
    bool meetsOutside =
        call.reachesOutside && object.escape != Object::Escape::None && callee.hasBody();
    if (!meetsOutside && fits(call, callee, false))
      connect(call, FunctionId(object.index));
  } else if (object.kind == Kind::Outside && !std::exchange(call.reachesOutside, true)) {
    connectUnknown(call, nullptr);
  }
}

bool Builder::fits(const Call &call, const Function &callee, bool mayIgnoreArguments) const {
  if (call.arguments.size() < callee.parameters.size())
    return false;
  if (call.verb)
    return llvm::all_of(llvm::zip(callee.parameters, call.arguments), [&](auto pair) {
      auto [type, argument] = pair;
      return argument.mayBePointer ? type.width == program.pointerWidth : !type.isPointer;
    });
  if (mayIgnoreArguments)
    return true;
  return (call.arguments.size() == callee.parameters.size() || callee.isVariadic) &&
         (call.resultWidth == 0 || call.resultWidth == callee.result.width) &&
         llvm::all_of(llvm::zip(callee.parameters, call.arguments),
                      [](auto pair) { return std::get<0>(pair).width == std::get<1>(pair).width; });
}

/// Programs cast a function to a type with more parameters or another result, though C forbids
/// the call. Where a pointer holds nothing but functions, it is believed over the types.
bool Builder::connectLooseCalls() {
  bool hasConnected = false;
  for (size_t index = 0; index < calls.size(); ++index) {
    Call &call = calls[index];
    llvm::ArrayRef<AddressId> targets = graph.functionsOf(call.target);
    if (call.isDirect || targets.size() == call.callees.size() ||
        !graph.holdsOnlyFunctions(call.target))
      continue;
    bool hasCallee = !call.callees.empty();
    for (AddressId target : targets) {
      FunctionId callee(addresses.objectAt(target).index);
      if (!llvm::is_contained(call.callees, callee) &&
          (!hasCallee || fits(call, program.functions[callee], true))) {
        connect(call, callee);
        hasConnected = true;
      }
    }
  }
  return hasConnected;
}

NodeId Builder::newObjectOf(Call &call) {
  if (!call.newObject)
    call.newObject = startOf(plan.pooled.contains(call.site)
                                 ? Addresses::pool
                                 : addresses.objects.add({.kind = Kind::Heap, .site = call.site}));
  return call.newObject;
}

void Builder::connect(Call &call, FunctionId id) {
  const Function &callee = program.functions[id];
  call.callees.push_back(id);
  // The library may be given itself: `qsort` as the comparison of `qsort`.
  if (!callee.hasBody() && call.verb && !bodylessCallbacks.insert({call.site, id}).second)
    return;
  if (callee.hasBody())
    connectBody(call, id);

  const Wrapper &wrapper = wrappers[id];
  if (wrapper.allocates) {
    NodeId callers = call.isForwarded ? frames[call.site.function].newObjects : NodeId();
    NodeId objects = callers ? callers : newObjectOf(call);
    graph.addEdge(objects, callers ? call.result : call.commonResult);
    graph.addEdge(objects, frames[id].newObjects);
  }
  for (uint32_t parameter : wrapper.returnedParameters)
    if (parameter < call.arguments.size())
      graph.addEdge(call.arguments[parameter].node,
                    call.isDirect ? call.result : call.commonResult);

  if (callee.hasBody())
    return;
  if (isTraced[id.index()])
    traceResult(call, id);
  if (const Summary *summary = solution.summaries[id])
    return applySummary(call, *summary, isTraced[id.index()]);
  solution.unknownFunctions.push_back(id);
  connectUnknown(call, &callee);
}

void Builder::connectBody(const Call &call, FunctionId id) {
  reach(id);
  size_t parameterCount = program.functions[id].parameters.size();
  for (auto [index, argument] : llvm::enumerate(call.arguments)) {
    if (index < parameterCount)
      graph.addEdge(argument.node, solution.values[id][InstructionId(index)]);
    else if (ObjectId extra = frames[id].variableArguments)
      memory.store(graph.constant({extra, Fields::plain, 0, 1}), pointerSize, argument.node);
  }
  graph.addEdge(frames[id].result, call.commonResult);
}

void Builder::connectUnknown(const Call &call, const Function *callee) {
  solution.calls[call.site].runsUnknownCode = true;
  if (callee && !callee->isSystem)
    exposeGlobals();
  for (auto [index, argument] : llvm::enumerate(call.arguments)) {
    bool isReadOnly =
        callee && index < callee->parameters.size() && callee->parameters[index].isReadOnly;
    memory.escape(argument.node, isReadOnly ? Object::Escape::Readable : Object::Escape::Writable);
  }
  graph.add(call.commonResult, addresses.startOf(Addresses::outside));
}

void Builder::traceResult(const Call &call, FunctionId callee) {
  const Summary *summary = solution.summaries[callee];
  bool hasContents = summary && llvm::any_of(summary->clauses, [](const Clause &clause) {
                       return isWrapperClause(clause) && clause.terms[1].base == Term::Base::New;
                     });
  auto [entry, isNew] = solution.tracedResults.try_emplace(call.site);
  if (isNew)
    entry->second = addresses.intern(addresses.startOf(addresses.objects.add(
        {.kind = hasContents ? Kind::Heap : Kind::Handle, .isTraced = true, .site = call.site})));
  graph.add(call.commonResult, addresses[entry->second]);
}

void Builder::collectTargets() {
  sortUnique(solution.escapedFunctions);
  for (const Call &call : calls) {
    std::vector<FunctionId> found(call.callees.begin(), call.callees.end());
    if (call.reachesOutside)
      llvm::copy_if(solution.escapedFunctions, std::back_inserter(found),
                    [&](FunctionId id) { return fits(call, program.functions[id], false); });
    CallTargets &targets = solution.calls[call.site];
    targets.startsThread |= call.verb == Verb::Thread;
    if (!call.verb) {
      // A pointer of unknown origin must not end the run.
      targets.goesOutside = call.reachesOutside || found.empty();
      targets.callees = std::move(found);
    } else if (call.verb == Verb::AtExit) {
      for (FunctionId handler : found)
        solution.exitHandlers.emplace_back(call.site, handler);
    } else {
      llvm::append_range(call.verb == Verb::Calls    ? targets.callbacks
                         : call.verb == Verb::Thread ? solution.threads
                                                     : solution.signalHandlers,
                         found);
    }
  }
  for (auto &[site, targets] : solution.calls) {
    sortUnique(targets.callees);
    if (targets.runsUnknownCode && !targets.callbacks.empty())
      llvm::append_range(targets.callbacks, solution.escapedFunctions);
    sortUnique(targets.callbacks);
  }
  sortUnique(solution.threads);
  sortUnique(solution.signalHandlers);
  sortUnique(solution.exitHandlers);
  sortUnique(solution.unknownFunctions);
}

} // namespace caretaker::pointers
