#include "extract/Simplify.h"

#include <llvm/IR/CFG.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Cloning.h>
#include <llvm/Transforms/Utils/Local.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

namespace caretaker {
namespace {

/// Labels get the addresses 1, 2, ... times this, to look like neither null nor a small tag.
constexpr uint64_t labelSpacing = 4096;
/// Locals times blocks. Past it, a function that calls setjmp keeps more locals in memory, rather
/// than take over a second to find which are dead at the setjmp.
constexpr size_t mostLivenessWork = 20'000'000;
/// LLVM's promotion takes time in proportion to locals times blocks: about five seconds for this
/// many. The largest hand-written functions have a tenth of it. The rest stay in memory.
constexpr size_t mostPromotionWork = 50'000'000;

/// Puts in the place of `old` a function that calls `target`, or what `target` returns.
void replaceByForwarder(llvm::GlobalValue &old, llvm::Function &target, bool isResolver) {
  auto *type =
      isResolver ? llvm::cast<llvm::FunctionType>(old.getValueType()) : target.getFunctionType();
  llvm::Function *forwarder = nullptr;
  if (type->isVarArg() && !isResolver) {
    llvm::ValueToValueMapTy copies;
    forwarder = llvm::CloneFunction(&target, copies);
  } else {
    forwarder = llvm::Function::Create(type, old.getLinkage(), "", old.getParent());
    llvm::IRBuilder<> builder(llvm::BasicBlock::Create(old.getContext(), "", forwarder));
    llvm::SmallVector<llvm::Value *> arguments(llvm::make_pointer_range(forwarder->args()));
    llvm::Value *callee = &target;
    if (isResolver)
      callee = builder.CreateCall(&target);
    llvm::Value *result = builder.CreateCall(type, callee, arguments);
    builder.CreateRet(type->getReturnType()->isVoidTy() ? nullptr : result);
  }
  forwarder->setLinkage(old.getLinkage());
  forwarder->setVisibility(old.getVisibility());
  forwarder->takeName(&old);
  old.replaceAllUsesWith(forwarder);
  old.eraseFromParent();
}

void numberLabels(llvm::Function &function, uint64_t &lastAddress) {
  llvm::IntegerType *integer = function.getDataLayout().getIntPtrType(function.getContext());
  llvm::DenseMap<llvm::BasicBlock *, llvm::ConstantInt *> addresses;
  for (llvm::BasicBlock &block : function)
    if (llvm::BlockAddress *address = llvm::BlockAddress::lookup(&block)) {
      addresses[&block] = llvm::ConstantInt::get(integer, lastAddress += labelSpacing);
      address->replaceAllUsesWith(
          llvm::ConstantExpr::getIntToPtr(addresses[&block], address->getType()));
      address->destroyConstant();
    }
  if (addresses.empty())
    return;
  for (llvm::BasicBlock &block : function) {
    auto *jump = llvm::dyn_cast<llvm::IndirectBrInst>(block.getTerminator());
    if (!jump || jump->getNumDestinations() == 0)
      continue;
    llvm::IRBuilder<> builder(jump);
    llvm::SwitchInst *choice = builder.CreateSwitch(
        builder.CreatePtrToInt(jump->getAddress(), integer), jump->getDestination(0));
    addresses.erase(jump->getDestination(0));
    for (llvm::BasicBlock *label : llvm::successors(jump))
      if (llvm::ConstantInt *address = addresses.lookup(label)) {
        choice->addCase(address, label);
        addresses.erase(label);
      }
    jump->eraseFromParent();
  }
}

void copyByValueParameters(llvm::Function &function) {
  llvm::IRBuilder<> builder(&function.getEntryBlock(), function.getEntryBlock().begin());
  for (llvm::Argument &parameter : function.args()) {
    if (!parameter.hasByValAttr())
      continue;
    llvm::Type *type = parameter.getParamByValType();
    llvm::Value *copy = builder.CreateAlloca(type);
    parameter.replaceAllUsesWith(copy);
    builder.CreateMemCpy(copy, {}, &parameter, {},
                         function.getDataLayout().getTypeAllocSize(type).getFixedValue());
  }
}

void simplifyCall(llvm::CallBase &call) {
  if (call.getIntrinsicID() == llvm::Intrinsic::threadlocal_address) {
    call.replaceAllUsesWith(call.getArgOperand(0));
    call.eraseFromParent();
    return;
  }
  llvm::IRBuilder<> builder(&call);
  if (call.isIndirectCall())
    call.setCalledOperand(builder.CreateFreeze(call.getCalledOperand()));
  // `va_arg` finds the struct itself among the arguments, not its address.
  for (unsigned number = call.getFunctionType()->getNumParams(); number < call.arg_size(); ++number)
    if (call.isByValArgument(number))
      call.setArgOperand(
          number, builder.CreateLoad(call.getParamByValType(number), call.getArgOperand(number)));
  if (auto *invoke = llvm::dyn_cast<llvm::InvokeInst>(&call))
    llvm::changeToCall(invoke);
}

bool returnsTwice(const llvm::CallBase &call) {
  if (call.hasFnAttr(llvm::Attribute::ReturnsTwice) ||
      call.getIntrinsicID() == llvm::Intrinsic::eh_sjlj_setjmp)
    return true;
  // With -fno-builtin, Clang does not mark them.
  llvm::StringRef name = call.getCalledOperand()->getName().ltrim('_');
  return llvm::is_contained({"setjmp", "sigsetjmp", "vfork", "getcontext"}, name);
}

/// Decides which locals have the same value in a register as in memory after a second return.
class SecondReturns {
public:
  SecondReturns(llvm::ArrayRef<llvm::CallBase *> calls, const llvm::DominatorTree &dominators,
                bool findsLiveness)
      : calls(calls), dominators(dominators), findsLiveness(findsLiveness) {}

  bool allowsPromoting(llvm::AllocaInst &local) const {
    llvm::SmallVector<llvm::Instruction *> stores;
    for (llvm::User *user : local.users())
      if (auto *store = llvm::dyn_cast<llvm::StoreInst>(user))
        stores.push_back(store);
    return llvm::all_of(calls, [&](llvm::CallBase *call) {
      return (stores.size() == 1 && dominators.dominates(stores.front(), call)) ||
             (findsLiveness && !isLiveAfter(local, *call));
    });
  }

private:
  static bool isLiveAfter(llvm::AllocaInst &local, llvm::CallBase &call) {
    // The first access in each block, and the first after the call in its own.
    llvm::SmallDenseMap<llvm::BasicBlock *, llvm::Instruction *> firstIn;
    llvm::Instruction *firstAfter = nullptr;
    auto keepEarlier = [](llvm::Instruction *&first, llvm::Instruction *access) {
      if (!first || access->comesBefore(first))
        first = access;
    };
    for (llvm::User *user : local.users()) {
      auto *access = llvm::cast<llvm::Instruction>(user);
      keepEarlier(firstIn[access->getParent()], access);
      if (access->getParent() == call.getParent() && call.comesBefore(access))
        keepEarlier(firstAfter, access);
    }
    if (firstAfter)
      return !llvm::isa<llvm::StoreInst>(firstAfter);

    llvm::DenseSet<llvm::BasicBlock *> seen;
    llvm::SmallVector<llvm::BasicBlock *> pending(llvm::successors(call.getParent()));
    while (!pending.empty()) {
      llvm::BasicBlock *block = pending.pop_back_val();
      if (!seen.insert(block).second)
        continue;
      llvm::Instruction *access = firstIn.lookup(block);
      if (!access)
        llvm::append_range(pending, llvm::successors(block));
      else if (!llvm::isa<llvm::StoreInst>(access))
        return true;
    }
    return false;
  }

  llvm::ArrayRef<llvm::CallBase *> calls;
  const llvm::DominatorTree &dominators;
  bool findsLiveness;
};

/// A local with one store, or within one block, costs only as much as it has uses.
bool isCheapToPromote(const llvm::AllocaInst &local) {
  auto blockOf = [](const llvm::User *user) {
    return llvm::cast<llvm::Instruction>(user)->getParent();
  };
  return llvm::count_if(local.users(), llvm::IsaPred<llvm::StoreInst>) <= 1 ||
         llvm::all_of(local.users(), [&](const llvm::User *user) {
           return blockOf(user) == blockOf(local.user_back());
         });
}

/// The model does not compute with floating point, but it can know that one test agrees with
/// itself.
void mergeFloatComparisons(llvm::Function &function, const llvm::DominatorTree &dominators) {
  llvm::DenseMap<std::tuple<unsigned, llvm::Value *, llvm::Value *>, llvm::Instruction *> earlier;
  for (llvm::Instruction &instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    auto *test = llvm::dyn_cast<llvm::FCmpInst>(&instruction);
    if (!test)
      continue;
    llvm::Instruction *&same =
        earlier[{test->getPredicate(), test->getOperand(0), test->getOperand(1)}];
    if (same && dominators.dominates(same, test)) {
      test->replaceAllUsesWith(same);
      test->eraseFromParent();
    } else {
      same = test;
    }
  }
}

void promoteLocals(llvm::Function &function) {
  std::vector<llvm::AllocaInst *> locals;
  for (llvm::Instruction &instruction : function.getEntryBlock())
    if (auto *local = llvm::dyn_cast<llvm::AllocaInst>(&instruction))
      if (local->isStaticAlloca() && llvm::isAllocaPromotable(local))
        locals.push_back(local);
  if (locals.empty())
    return;
  std::vector<llvm::CallBase *> setjmps;
  for (llvm::Instruction &instruction : llvm::instructions(function))
    if (auto *call = llvm::dyn_cast<llvm::CallBase>(&instruction); call && returnsTwice(*call))
      setjmps.push_back(call);

  llvm::DominatorTree dominators(function);
  if (!setjmps.empty()) {
    SecondReturns returns(setjmps, dominators,
                          locals.size() * setjmps.size() * function.size() <= mostLivenessWork);
    std::erase_if(locals,
                  [&](llvm::AllocaInst *local) { return !returns.allowsPromoting(*local); });
  }
  size_t affordable = mostPromotionWork / function.size();
  size_t costly = 0;
  if (locals.size() > affordable)
    std::erase_if(locals, [&](llvm::AllocaInst *local) {
      return !isCheapToPromote(*local) && ++costly > affordable;
    });
  llvm::PromoteMemToReg(locals, dominators);
  mergeFloatComparisons(function, dominators);
}

} // namespace

void simplifyModule(llvm::Module &module) {
  uint64_t lastAddress = 0;
  for (llvm::Function &function : module)
    numberLabels(function, lastAddress);
  for (llvm::GlobalAlias &alias : llvm::make_early_inc_range(module.aliases()))
    if (auto *target = llvm::dyn_cast_or_null<llvm::Function>(alias.getAliaseeObject()))
      replaceByForwarder(alias, *target, /*isResolver=*/false);
  for (llvm::GlobalIFunc &ifunc : llvm::make_early_inc_range(module.ifuncs()))
    if (llvm::Function *resolver = ifunc.getResolverFunction();
        resolver && resolver->arg_empty() && ifunc.getValueType()->isFunctionTy())
      replaceByForwarder(ifunc, *resolver, /*isResolver=*/true);
}

void simplifyFunction(llvm::Function &function) {
  for (llvm::BasicBlock &block : function)
    for (llvm::Instruction &instruction : llvm::make_early_inc_range(block))
      if (auto *call = llvm::dyn_cast<llvm::CallBase>(&instruction))
        simplifyCall(*call);
  llvm::EliminateUnreachableBlocks(function);
  copyByValueParameters(function);
  promoteLocals(function);
}

} // namespace caretaker
