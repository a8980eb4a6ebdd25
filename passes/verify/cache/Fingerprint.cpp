#include "verify/cache/Fingerprint.h"

#include "abstract/FarCalls.h"
#include "abstract/Slice.h"
#include "abstract/data/Effects.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {
namespace {

class Fingerprint {
public:
  Fingerprint(const Question &question, const ProgramNames &names)
      : question(question), index(*question.index), program(index.program()),
        pointers(index.pointers()), names(names), slice(question, noData),
        hasAddress(question.instance.address(index)) {}

  uint64_t of(const Reads &reads) {
    addQuestion();
    for (FunctionId function : reads.bodies)
      addBody(function);
    addRelations(reads);
    // Both lists grow meanwhile.
    for (size_t next = 0; next < globals.size(); ++next)
      addGlobal(globals[next]);
    for (size_t next = 0; next < functions.size(); ++next)
      addSummary(functions[next]);
    return hash;
  }

private:
  template <class... Parts> void add(const Parts &...parts) { hash = hashOf(hash, parts...); }

  uint64_t nameOf(FunctionId function) {
    if (function)
      functions.insert(function);
    return names.functions[function];
  }
  /// Literals have no names, so globals are numbered as they are met.
  uint64_t nameOf(GlobalId global) {
    auto [entry, isNew] = globalNumbers.try_emplace(global, globals.size());
    if (isNew)
      globals.push_back(global);
    return entry->second;
  }
  uint64_t nameOf(RegionId region) {
    return regionNumbers.try_emplace(region, regionNumbers.size()).first->second;
  }

  void addFunctions(llvm::ArrayRef<FunctionId> list) {
    add(list.size());
    for (FunctionId function : list)
      add(nameOf(function));
  }
  void addCall(const Invocation &call) {
    add(nameOf(call.site.function), call.site.instruction, nameOf(call.callee), call.cause);
  }
  void addPlace(SourceLocation location) {
    if (location.file != std::exchange(lastFile, location.file))
      add(location.file ? contentHash(program.files[location.file]) : 0);
    add(location.line, location.column);
  }
  void addHead(FunctionId function) {
    add(nameOf(function));
    addPlace(index.function(function).location);
  }
  void addOperand(Operand operand) {
    add(operand.kind, operand.width, operand.value,
        operand.kind == Operand::Kind::Global     ? nameOf(operand.global())
        : operand.kind == Operand::Kind::Function ? nameOf(operand.function())
                                                  : operand.index);
  }

  void addQuestion() {
    add(program.pointerWidth, index.isLibrary(), question.isPartial, question.isLarge(),
        pointers.escapedFunctions().empty(), pointers.threads().empty(),
        pointers.signalHandlers().empty(), slice.followsExit());
    for (Entry entry : question.entries)
      add(nameOf(entry.function), entry.kind);
    addFunctions(program.constructors);
    addFunctions(program.destructors);
    for (auto [site, handler] : pointers.exitHandlers())
      addCall({site, handler});
    // No instruction calls these, so a trace points at their heads.
    for (FunctionId function : functions.getArrayRef().vec())
      addHead(function);

    add(question.instance.kind, question.instance.locations.size());
    addCall(question.instance.birth);
    for (LocationId location : question.instance.locations)
      addOperand(pointers.addressOf(location).value_or(Operand()));
    if (std::optional<Confinement> confinement = Confinement::of(index, question.instance))
      addFunctions(confinement->functions());
    for (const Invocation &call : slice.observed())
      addCall(call);
    if (question.isLarge())
      for (FunctionId function : FarCalls(slice).corridor())
        add(nameOf(function));
    for (const RuleWord *word : question.watches)
      for (FunctionId function : index.reachable())
        if (word->classOfFunction(function.index()))
          add(nameOf(function));
  }

  void addObjectFacts(FunctionId function, Operand operand) {
    const Instance &instance = question.instance;
    add(instance.mayHold(index, function, operand),
        hasAddress && pointers.mayPointInto(function, operand, instance.locations.front()));
  }

  void addSlotFacts(FunctionId function, Operand operand) {
    add(pointers.mayBeRecursiveMutex(function, operand));
    // No other instance asks for the targets, which are costly to list.
    if (hasAddress || question.instance.kind == Instance::Kind::Number) {
      std::vector<LocationId> targets = pointers.targets(function, operand);
      add(targets.empty(), targets == question.instance.locations);
    }
  }

  void addCallFacts(Site site) {
    addFunctions(pointers.callees(site));
    addFunctions(pointers.callbacks(site));
    add(pointers.mayCallOutside(site), pointers.callsBackAnything(site), slice.isRelevant(site),
        contentHash(index.marks().lookup(site)));
    for (FunctionId callee : pointers.callees(site))
      add(index.areMutuallyRecursive(site.function, callee));
    if (!slice.isRelevant(site))
      return;
    addSlotFacts(site.function, resultOperand(program, site));
    for (Operand operand : index.operands(site))
      addSlotFacts(site.function, operand);
  }

  void addBody(FunctionId function) {
    addHead(function);
    for (InstructionId id : index.function(function).body.ids()) {
      Site site{function, id};
      const Instruction &instruction = index.instruction(site);
      Opcode opcode = instruction.opcode;
      add(opcode, instruction.width, instruction.isPointer, instruction.isVolatile,
          instruction.cannotOverflow, instruction.size, instruction.operandCount);
      addPlace(instruction.location);
      addObjectFacts(function, resultOperand(program, site));
      for (Operand operand : index.operands(site)) {
        addOperand(operand);
        if (operand.kind == Operand::Kind::Global)
          addObjectFacts(function, operand);
      }
      add(nameOf(pointers.regionOf(site)));
      if (opcode == Opcode::Alloca)
        add(index.privateLocals().isHiddenFrom(id, {function, InstructionId()}));
      if (opcode == Opcode::Load || opcode == Opcode::Call)
        add(pointers.isShared(site));
      if (opcode == Opcode::CopyMemory || opcode == Opcode::Call)
        add(nameOf(pointers.sourceOf(site)), pointers.isSourceShared(site));
      if ((opcode == Opcode::Store || isCopy(index, site)) && question.followsEscape())
        add(pointers.isVisibleToThreads(site));
      if (opcode == Opcode::Call)
        addCallFacts(site);
    }
  }

  void addRelations(const Reads &reads) {
    std::vector<RegionId> regions;
    for (auto [site, isSource] : reads.regions)
      regions.push_back(isSource ? pointers.sourceOf(site) : pointers.regionOf(site));
    for (auto [function, region, isOfInstructions] : reads.effects)
      if (isOfInstructions)
        for (InstructionId id : index.function(function).body.ids())
          add(pointers.mayWrite(Site{function, id}, regions[region]));
      else
        add(pointers.mayWrite(function, regions[region]),
            pointers.mayRead(function, regions[region]));
    for (auto [first, second] : reads.overlaps)
      add(pointers.mayOverlap(regions[first], regions[second]));
    for (auto [global, offset, size] : reads.constants)
      add(nameOf(global), pointers.isNeverWritten(global, offset, size));
  }

  void addGlobal(GlobalId id) {
    const Global &global = program.globals[id];
    add(contentHash(global.name), global.size, global.isDefined, global.isConstant,
        global.isThreadLocal, contentHash(global.bytes));
    for (const InitialAddress &address : global.addresses) {
      add(address.offset);
      addOperand(address.value);
    }
  }

  /// What a search knows of a function that it does not read.
  void addSummary(FunctionId id) {
    const Function &function = index.function(id);
    add(function.body.size(), function.isSystem, function.isVariadic, index.endings(id),
        index.isRecursive(id), index.isLarge(id), slice.isRelevant(id), slice.isRelay(id),
        index.isLarge(id) ? 0 : index.inlinedSize(id));
    for (uint32_t parameter : function.parameterOfArgument)
      add(parameter);
    for (ValueType type :
         llvm::concat<const ValueType>(function.parameters, llvm::ArrayRef(function.result)))
      add(type.width, type.isSigned, type.isPointer);
  }

  const Question &question;
  const ProgramIndex &index;
  const Program &program;
  const Pointers &pointers;
  const ProgramNames &names;
  const Precision noData;
  const Slice slice;
  bool hasAddress;

  uint64_t hash = 0;
  FileId lastFile;
  llvm::SetVector<FunctionId> functions;
  std::vector<GlobalId> globals;
  llvm::DenseMap<GlobalId, uint32_t> globalNumbers;
  llvm::DenseMap<RegionId, uint32_t> regionNumbers;
};

} // namespace

uint64_t fingerprintOf(const Question &question, const Reads &reads, const ProgramNames &names) {
  return Fingerprint(question, names).of(reads);
}

} // namespace caretaker
