#include "extract/ModuleTranslator.h"

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/IntrinsicInst.h>

namespace caretaker {
namespace {

using Kind = Operand::Kind;
namespace intrinsics = llvm::Intrinsic;

std::optional<Opcode> arithmeticOf(unsigned opcode) {
  switch (opcode) {
  case llvm::Instruction::Add: return Opcode::Add;
  case llvm::Instruction::Sub: return Opcode::Subtract;
  case llvm::Instruction::Mul: return Opcode::Multiply;
  case llvm::Instruction::UDiv: return Opcode::UnsignedDivide;
  case llvm::Instruction::SDiv: return Opcode::SignedDivide;
  case llvm::Instruction::URem: return Opcode::UnsignedRemainder;
  case llvm::Instruction::SRem: return Opcode::SignedRemainder;
  case llvm::Instruction::Shl: return Opcode::ShiftLeft;
  case llvm::Instruction::LShr: return Opcode::UnsignedShiftRight;
  case llvm::Instruction::AShr: return Opcode::SignedShiftRight;
  case llvm::Instruction::And: return Opcode::And;
  case llvm::Instruction::Or: return Opcode::Or;
  case llvm::Instruction::Xor: return Opcode::Xor;
  default: return std::nullopt;
  }
}

/// For a predicate that is not "greater".
Opcode comparisonOf(llvm::CmpInst::Predicate predicate) {
  switch (predicate) {
  case llvm::CmpInst::ICMP_EQ: return Opcode::Equal;
  case llvm::CmpInst::ICMP_NE: return Opcode::NotEqual;
  case llvm::CmpInst::ICMP_ULT: return Opcode::UnsignedLess;
  case llvm::CmpInst::ICMP_ULE: return Opcode::UnsignedLessEqual;
  case llvm::CmpInst::ICMP_SLT: return Opcode::SignedLess;
  default: return Opcode::SignedLessEqual;
  }
}

/// The intrinsics that change the flow of control, by their names in C.
llvm::StringRef builtinName(intrinsics::ID id) {
  switch (id) {
  case intrinsics::trap:
  case intrinsics::ubsantrap: return "__builtin_trap";
  case intrinsics::eh_sjlj_setjmp: return "__builtin_setjmp";
  case intrinsics::eh_sjlj_longjmp: return "__builtin_longjmp";
  default: return "";
  }
}

class BodyTranslator {
public:
  BodyTranslator(llvm::Function &source, ModuleTranslator &module, Function &target)
      : source(source), module(module), layout(module.dataLayout()), target(target) {}

  void run() {
    for (llvm::Argument &parameter : source.args())
      define(parameter, Opcode::Parameter, {});
    for (llvm::Instruction &instruction : llvm::instructions(source))
      for (llvm::Use &use : instruction.operands())
        if (auto *constant = llvm::dyn_cast<llvm::Constant>(use))
          prepareConstant(*constant, use);
    for (llvm::BasicBlock &block : source) {
      positions[&block] = target.body.size();
      for (llvm::Instruction &instruction : block) {
        location = module.locationOf(instruction);
        translate(instruction);
      }
      positions[block.getTerminator()] = target.body.size() - 1;
    }
    for (Operand &operand : target.operandPool)
      if (operand.value == pendingMark &&
          (operand.kind == Kind::Register || operand.kind == Kind::Label))
        operand = {operand.kind, operand.width, positions.lookup(pending[operand.index])};
  }

private:
  /// Marks an operand whose index is into `pending`, until all instructions have their positions.
  static constexpr int64_t pendingMark = 1;

  Operand refer(Kind kind, uint8_t width, const llvm::Value *value) {
    pending.push_back(value);
    return {kind, width, static_cast<uint32_t>(pending.size() - 1), pendingMark};
  }
  Operand label(const llvm::Value *blockOrJump) { return refer(Kind::Label, 0, blockOrJump); }
  Operand integer(int64_t value) const {
    auto width = static_cast<uint8_t>(layout.getPointerSizeInBits());
    return {Kind::Integer, width, 0, llvm::SignExtend64(value, width)};
  }
  Operand lastResult() const {
    return {Kind::Register, target.body.back().width,
            static_cast<uint32_t>(target.body.size() - 1)};
  }

  Operand operandOf(llvm::Value *value) {
    uint8_t width = module.widthOf(value->getType());
    if (auto *constant = llvm::dyn_cast<llvm::Constant>(value); constant && !positions.count(value))
      return module.operandOf(*constant).value_or(Operand{Kind::Unknown, width});
    if (llvm::isa<llvm::Constant, llvm::Instruction, llvm::Argument>(value))
      return refer(Kind::Register, width, value);
    return {Kind::Unknown, width};
  }

  llvm::SmallVector<Operand> operandsOf(llvm::User::op_range uses) {
    llvm::SmallVector<Operand> operands;
    for (llvm::Value *value : uses)
      operands.push_back(operandOf(value));
    return operands;
  }

  /// `type` is that of the result; null if there is none.
  Instruction &emit(Opcode opcode, llvm::Type *type, llvm::ArrayRef<Operand> operands) {
    Instruction instruction{.opcode = opcode,
                            .width = type ? module.widthOf(type) : uint8_t(0),
                            .isPointer = type && type->isPointerTy(),
                            .firstOperand = static_cast<uint32_t>(target.operandPool.size()),
                            .operandCount = static_cast<uint32_t>(operands.size()),
                            .location = location};
    llvm::append_range(target.operandPool, operands);
    return target.body.emplace_back(instruction);
  }

  Instruction &define(llvm::Value &value, Opcode opcode, llvm::ArrayRef<Operand> operands) {
    positions[&value] = target.body.size();
    return emit(opcode, value.getType(), operands);
  }

  /// Computes, at the start of the body, a constant that is more than one operand can say.
  void prepareConstant(llvm::Constant &constant, const llvm::Use &use) {
    const auto *call = llvm::dyn_cast<llvm::CallBase>(use.getUser());
    if (llvm::isa<llvm::ConstantData>(constant) || positions.count(&constant) ||
        (call && llvm::isa<llvm::GlobalValue>(constant) && call->isCallee(&use)) ||
        (call && isDropped(*call)))
      return;
    std::optional<Operand> operand = module.operandOf(constant);
    const auto *global = llvm::dyn_cast<llvm::GlobalValue>(&constant);
    if (!operand)
      define(constant, Opcode::Opaque, module.addressesIn(constant));
    else if (global && global->hasExternalWeakLinkage())
      define(constant, Opcode::Select, {Operand{Kind::Unknown, 1}, *operand, integer(0)});
  }

  uint32_t sizeOf(llvm::Type *type) const {
    return std::min<uint64_t>(layout.getTypeStoreSize(type).getKnownMinValue(), UINT32_MAX);
  }

  Operand load(Operand address, llvm::Type *type, bool isVolatile) {
    Instruction &access = emit(Opcode::Load, type, {address});
    access.size = sizeOf(type);
    access.isVolatile = isVolatile;
    return lastResult();
  }

  void store(Operand address, Operand value, llvm::Type *type, bool isVolatile) {
    Instruction &access = emit(Opcode::Store, nullptr, {address, value});
    access.size = sizeOf(type);
    access.isPointer = type->isPointerTy();
    access.isVolatile = isVolatile;
  }

  /// Returns the old value.
  Operand readModifyWrite(llvm::Value *address, llvm::Value *value) {
    Operand old = load(operandOf(address), value->getType(), /*isVolatile=*/true);
    emit(Opcode::Opaque, value->getType(), {old, operandOf(value)});
    store(operandOf(address), lastResult(), value->getType(), /*isVolatile=*/true);
    return old;
  }

  void translate(llvm::Instruction &instruction) {
    if (auto *call = llvm::dyn_cast<llvm::CallBase>(&instruction))
      translateCall(*call);
    else if (instruction.isTerminator())
      translateJump(instruction);
    else if (!translateMemory(instruction) && !translateValue(instruction))
      define(instruction, Opcode::Opaque, operandsOf(instruction.operands()));
  }

  bool translateMemory(llvm::Instruction &instruction) {
    if (auto *local = llvm::dyn_cast<llvm::AllocaInst>(&instruction)) {
      std::optional<llvm::TypeSize> size = local->getAllocationSize(layout);
      bool isFixed = size && !size->isScalable() && size->getFixedValue() <= UINT32_MAX;
      define(instruction, Opcode::Alloca, {}).size = isFixed ? size->getFixedValue() : 0;
    } else if (auto *read = llvm::dyn_cast<llvm::LoadInst>(&instruction)) {
      positions[read] =
          load(operandOf(read->getPointerOperand()), read->getType(), !read->isSimple()).index;
    } else if (auto *write = llvm::dyn_cast<llvm::StoreInst>(&instruction)) {
      llvm::Value *value = write->getValueOperand();
      if (auto returned = returnedStructs.find(value); returned != returnedStructs.end())
        emit(Opcode::CopyMemory, nullptr,
             {operandOf(write->getPointerOperand()), returned->second,
              integer(sizeOf(value->getType()))});
      else
        store(operandOf(write->getPointerOperand()), operandOf(value), value->getType(),
              !write->isSimple());
    } else if (auto *update = llvm::dyn_cast<llvm::AtomicRMWInst>(&instruction)) {
      positions[update] =
          readModifyWrite(update->getPointerOperand(), update->getValOperand()).index;
    } else if (auto *swap = llvm::dyn_cast<llvm::AtomicCmpXchgInst>(&instruction)) {
      define(instruction, Opcode::Opaque,
             {readModifyWrite(swap->getPointerOperand(), swap->getNewValOperand())});
    } else if (auto *next = llvm::dyn_cast<llvm::VAArgInst>(&instruction)) {
      llvm::Value *list = next->getPointerOperand();
      Operand area = load(operandOf(list), list->getType(), false);
      emit(Opcode::Opaque, list->getType(), {area});
      store(operandOf(list), lastResult(), list->getType(), false);
      positions[next] = load(area, next->getType(), false).index;
    } else {
      return llvm::isa<llvm::FenceInst>(instruction);
    }
    return true;
  }

  bool translateValue(llvm::Instruction &instruction) {
    if (auto *phi = llvm::dyn_cast<llvm::PHINode>(&instruction)) {
      llvm::SmallVector<Operand> operands;
      llvm::SmallPtrSet<llvm::BasicBlock *, 8> seen;
      for (auto [block, value] : llvm::zip(phi->blocks(), phi->incoming_values()))
        if (seen.insert(block).second)
          operands.append({label(block->getTerminator()), operandOf(value)});
      define(instruction, Opcode::Phi, operands);
      return true;
    }
    auto isScalar = [&](llvm::Value *value) { return module.widthOf(value->getType()) != 0; };
    if (auto *part = llvm::dyn_cast<llvm::ExtractValueInst>(&instruction); part && isScalar(part))
      return translateCheckedResult(*part) || translateReturnedPart(*part);
    if (!isScalar(&instruction) || !llvm::all_of(instruction.operand_values(), isScalar))
      return false;
    if (auto *address = llvm::dyn_cast<llvm::GetElementPtrInst>(&instruction))
      return translateOffset(*address);

    llvm::SmallVector<Operand> operands = operandsOf(instruction.operands());
    if (std::optional<Opcode> opcode = arithmeticOf(instruction.getOpcode())) {
      define(instruction, *opcode, operands).cannotOverflow =
          llvm::isa<llvm::OverflowingBinaryOperator>(instruction) && instruction.hasNoSignedWrap();
    } else if (auto *comparison = llvm::dyn_cast<llvm::ICmpInst>(&instruction)) {
      llvm::CmpInst::Predicate predicate = comparison->getPredicate();
      if (llvm::ICmpInst::isGT(predicate) || llvm::ICmpInst::isGE(predicate)) {
        predicate = llvm::CmpInst::getSwappedPredicate(predicate);
        std::swap(operands[0], operands[1]);
      }
      define(instruction, comparisonOf(predicate), operands);
    } else if (llvm::isa<llvm::CastInst, llvm::FreezeInst>(instruction)) {
      unsigned width = module.widthOf(instruction.getType());
      Opcode widening =
          llvm::isa<llvm::SExtInst>(instruction) ? Opcode::SignExtend : Opcode::ZeroExtend;
      define(instruction,
             width == operands[0].width  ? Opcode::Copy
             : width < operands[0].width ? Opcode::Truncate
                                         : widening,
             operands);
    } else if (llvm::isa<llvm::SelectInst>(instruction)) {
      translateSelect(instruction, operands);
    } else {
      return false;
    }
    return true;
  }

  /// As a branch, because paths are told apart only there.
  void translateSelect(llvm::Instruction &select, llvm::ArrayRef<Operand> operands) {
    auto first = static_cast<uint32_t>(target.body.size());
    Operand branch{Kind::Label, 0, first};
    Operand jump{Kind::Label, 0, first + 1};
    Operand phi{Kind::Label, 0, first + 2};
    emit(Opcode::Branch, nullptr, {operands[0], jump, phi});
    emit(Opcode::Jump, nullptr, {phi});
    define(select, Opcode::Phi, {jump, operands[1], branch, operands[2]});
  }

  /// The wrapped result of `__builtin_add_overflow` and its kin.
  bool translateCheckedResult(llvm::ExtractValueInst &part) {
    auto *checked = llvm::dyn_cast<llvm::WithOverflowInst>(part.getAggregateOperand());
    if (!checked || part.getIndices().front() != 0)
      return false;
    define(part, *arithmeticOf(checked->getBinaryOp()), operandsOf(checked->args()));
    return true;
  }

  bool translateReturnedPart(llvm::ExtractValueInst &part) {
    auto returned = returnedStructs.find(part.getAggregateOperand());
    if (returned == returnedStructs.end() || part.getNumIndices() != 1)
      return false;
    auto *type = llvm::cast<llvm::StructType>(part.getAggregateOperand()->getType());
    emit(Opcode::Offset, pointerType(),
         {returned->second,
          integer(layout.getStructLayout(type)->getElementOffset(part.getIndices()[0]))});
    positions[&part] = load(lastResult(), part.getType(), false).index;
    return true;
  }

  /// A struct that travels in registers is returned as the address of a copy.
  void returnStruct(llvm::Value &value, const llvm::Instruction &exit) {
    uint32_t size = sizeOf(value.getType());
    emit(Opcode::Alloca, pointerType(), {}).size = size;
    Operand copy = lastResult();
    if (auto *read = llvm::dyn_cast<llvm::LoadInst>(&value); read && read->getNextNode() == &exit)
      emit(Opcode::CopyMemory, nullptr,
           {copy, operandOf(read->getPointerOperand()), integer(size)});
    else
      store(copy, operandOf(&value), value.getType(), false);
    emit(Opcode::Return, nullptr, {copy});
  }

  llvm::Type *pointerType() const { return llvm::PointerType::get(source.getContext(), 0); }

  bool translateOffset(llvm::GetElementPtrInst &address) {
    llvm::SmallVector<Operand> operands{operandOf(address.getPointerOperand()), Operand()};
    uint64_t bytes = 0;
    llvm::StructType *record = nullptr;
    uint32_t member = 0;
    for (auto step = llvm::gep_type_begin(address); step != llvm::gep_type_end(address); ++step) {
      auto *index = llvm::dyn_cast<llvm::ConstantInt>(step.getOperand());
      record = step.getStructTypeOrNull();
      if (record) {
        member = index->getZExtValue();
        bytes += layout.getStructLayout(record)->getElementOffset(member);
        continue;
      }
      llvm::TypeSize stride = step.getSequentialElementStride(layout);
      if (stride.isScalable())
        return false;
      if (index)
        bytes += static_cast<uint64_t>(index->getSExtValue()) * stride.getFixedValue();
      else
        operands.append({operandOf(step.getOperand()), integer(stride.getFixedValue())});
    }
    operands[1] = integer(bytes);
    Instruction &offset = define(address, Opcode::Offset, operands);
    if (record) {
      offset.record = module.recordOf(record);
      offset.member = member;
    }
    return true;
  }

  void translateJump(llvm::Instruction &jump) {
    llvm::SmallVector<Operand> operands;
    if (auto *branch = llvm::dyn_cast<llvm::BranchInst>(&jump); branch && branch->isConditional()) {
      emit(Opcode::Branch, nullptr,
           {operandOf(branch->getCondition()), label(branch->getSuccessor(0)),
            label(branch->getSuccessor(1))});
    } else if (auto *choice = llvm::dyn_cast<llvm::SwitchInst>(&jump);
               choice && module.widthOf(choice->getCondition()->getType())) {
      operands = {operandOf(choice->getCondition()), label(choice->getDefaultDest())};
      for (auto option : choice->cases())
        operands.append({operandOf(option.getCaseValue()), label(option.getCaseSuccessor())});
      emit(Opcode::Switch, nullptr, operands);
    } else if (llvm::isa<llvm::ReturnInst>(jump) && source.getReturnType()->isStructTy()) {
      returnStruct(*jump.getOperand(0), jump);
    } else if (llvm::isa<llvm::ReturnInst>(jump)) {
      emit(Opcode::Return, nullptr, operandsOf(jump.operands()));
    } else {
      for (unsigned index = 0; index < jump.getNumSuccessors(); ++index)
        operands.push_back(label(jump.getSuccessor(index)));
      emit(operands.empty() ? Opcode::Unreachable : Opcode::Jump, nullptr, operands);
    }
  }

  void translateCall(llvm::CallBase &call) {
    auto *callee = llvm::dyn_cast<llvm::GlobalValue>(call.getCalledOperand());
    if (call.isInlineAsm()) {
      define(call, Opcode::Asm, operandsOf(call.args()));
    } else if (auto *intrinsic = llvm::dyn_cast<llvm::IntrinsicInst>(&call)) {
      if (!isDropped(call))
        translateIntrinsic(*intrinsic);
    } else {
      llvm::SmallVector<Operand> operands{callee ? module.operandOf(*callee).value_or(Operand())
                                                 : operandOf(call.getCalledOperand())};
      llvm::SmallVector<unsigned, 2> added;
      if (operands.front().kind == Kind::Function)
        added = module.originOf(operands.front().function()).addedParameters;
      for (unsigned number = 0; number < call.arg_size(); ++number)
        if (!llvm::is_contained(added, number))
          operands.push_back(operandOf(call.getArgOperand(number)));
      if (call.getType()->isStructTy()) {
        emit(Opcode::Call, pointerType(), operands).size = sizeOf(call.getType());
        returnedStructs[&call] = lastResult();
        positions[&call] = load(lastResult(), call.getType(), false).index;
      } else {
        define(call, Opcode::Call, operands);
      }
    }
    if (call.isTerminator())
      translateJump(call);
  }

  static bool isDropped(const llvm::CallBase &call) {
    const auto *intrinsic = llvm::dyn_cast<llvm::IntrinsicInst>(&call);
    return intrinsic && call.use_empty() &&
           (intrinsic->isAssumeLikeIntrinsic() ||
            llvm::is_contained({intrinsics::vaend, intrinsics::stackrestore, intrinsics::prefetch},
                               intrinsic->getIntrinsicID()));
  }

  void translateIntrinsic(llvm::IntrinsicInst &call) {
    llvm::SmallVector<Operand> arguments = operandsOf(call.args());
    intrinsics::ID id = call.getIntrinsicID();
    if (llvm::isa<llvm::MemIntrinsic>(call)) {
      emit(llvm::isa<llvm::MemTransferInst>(call) ? Opcode::CopyMemory : Opcode::FillMemory,
           nullptr, llvm::ArrayRef(arguments).take_front(3));
    } else if (id == intrinsics::vastart) {
      emit(Opcode::VaStart, nullptr, arguments);
    } else if (id == intrinsics::vacopy) {
      emit(Opcode::CopyMemory, nullptr, {arguments[0], arguments[1], vaListSize()});
    } else if (llvm::is_contained({intrinsics::expect, intrinsics::expect_with_probability,
                                   intrinsics::annotation, intrinsics::ptr_annotation},
                                  id)) {
      define(call, Opcode::Copy, {arguments[0]});
    } else if (llvm::StringRef name = builtinName(id); !name.empty()) {
      arguments.insert(arguments.begin(), module.builtin(*call.getCalledFunction(), name));
      // `__builtin_longjmp` always passes 1, which the intrinsic leaves out.
      if (id == intrinsics::eh_sjlj_longjmp)
        arguments.push_back({Kind::Integer, 32, 0, 1});
      define(call, Opcode::Call, arguments);
    } else {
      bool takesAddress = llvm::any_of(
          call.args(), [](llvm::Value *value) { return value->getType()->isPtrOrPtrVectorTy(); });
      define(call, takesAddress && !call.doesNotAccessMemory() ? Opcode::Asm : Opcode::Opaque,
             arguments);
    }
  }

  Operand vaListSize() const {
    for (llvm::StringRef name : {"struct.__va_list_tag", "struct.__va_list"})
      if (auto *type = llvm::StructType::getTypeByName(source.getContext(), name))
        return integer(sizeOf(type));
    return integer(layout.getPointerSize());
  }

  llvm::Function &source;
  ModuleTranslator &module;
  const llvm::DataLayout &layout;
  Function &target;
  /// For each call that returns a struct, the address of that.
  llvm::DenseMap<const llvm::Value *, Operand> returnedStructs;
  SourceLocation location;
  /// Of each value, block and jump.
  llvm::DenseMap<const llvm::Value *, uint32_t> positions;
  std::vector<const llvm::Value *> pending;
};

} // namespace

void translateBody(llvm::Function &source, ModuleTranslator &module, Function &target) {
  BodyTranslator(source, module, target).run();
}

} // namespace caretaker
