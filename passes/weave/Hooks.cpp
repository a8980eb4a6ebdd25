#include "weave/Hooks.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/CallPromotionUtils.h>

#include <llvm/IR/AttributeMask.h>
#include <llvm/IR/DebugInfoMetadata.h>

namespace caretaker {
namespace {

using Builder = llvm::IRBuilder<>;
using llvm::Value;

/// What the hooks of one call are told.
struct CallValues {
  Value *site = nullptr;
  llvm::SmallVector<Value *> arguments;
  Value *result = nullptr;
};

Value *callRuntime(Builder &builder, llvm::StringRef symbol, llvm::Type *result,
                   llvm::ArrayRef<Value *> arguments) {
  llvm::SmallVector<llvm::Type *> types;
  for (Value *argument : arguments)
    types.push_back(argument->getType());
  llvm::CallInst *call =
      builder.CreateCall(builder.GetInsertBlock()->getModule()->getOrInsertFunction(
                             symbol, llvm::FunctionType::get(result, types, false)),
                         arguments);
  call->setDoesNotThrow();
  return call;
}

/// The generated code casts the value back to its declared type.
Value *toHookValue(Builder &builder, Value *value) {
  llvm::Type *wide = builder.getInt64Ty();
  if (value && value->getType()->isPointerTy())
    return builder.CreatePtrToInt(value, wide);
  if (value && value->getType()->isIntegerTy())
    return builder.CreateIntCast(value, wide, !value->getType()->isIntegerTy(1));
  return builder.getInt64(0);
}

Value *fromHookValue(Builder &builder, Value *slot, llvm::Type *type) {
  Value *value = builder.CreateLoad(builder.getInt64Ty(), slot);
  if (type->isPointerTy())
    return builder.CreateIntToPtr(value, type);
  if (type->isIntegerTy(1))
    return builder.CreateIsNotNull(value);
  if (type->isIntegerTy())
    return builder.CreateSExtOrTrunc(value, type);
  if (type->isFloatingPointTy())
    return builder.CreateSIToFP(value, type);
  return llvm::Constant::getNullValue(type);
}

/// A large struct is returned through memory. A call that does not happen leaves zeros there.
void clearResult(Builder &builder, Value *memory, llvm::Type *type) {
  const llvm::DataLayout &layout = builder.GetInsertBlock()->getModule()->getDataLayout();
  builder.CreateMemSet(memory, builder.getInt8(0), layout.getTypeAllocSize(type).getFixedValue(),
                       llvm::MaybeAlign());
}

/// What the call gives when its `before` hook has answered in `slot`; null if that is not a value.
Value *replacedResult(Builder &builder, llvm::CallBase &call, Value *slot) {
  if (call.hasStructRetAttr())
    clearResult(builder, call.getArgOperand(0), call.getParamStructRetType(0));
  return call.getType()->isVoidTy() ? nullptr : fromHookValue(builder, slot, call.getType());
}

/// `slot` is for a `before` hook.
Value *callHook(Builder &builder, const HookCall &hook, const CallValues &values,
                Value *slot = nullptr) {
  if (!hook)
    return nullptr;
  llvm::SmallVector<Value *> arguments{values.site};
  if (hook.takesCount)
    arguments.push_back(builder.getInt32(values.arguments.size()));
  for (int64_t index : hook.values) {
    Value *value = index < 0                                              ? values.result
                   : static_cast<size_t>(index) < values.arguments.size() ? values.arguments[index]
                                                                          : nullptr;
    arguments.push_back(toHookValue(builder, value));
  }
  if (slot)
    arguments.push_back(slot);
  return callRuntime(builder, hook.symbol, slot ? builder.getInt32Ty() : builder.getVoidTy(),
                     arguments);
}

Value *allocateInFrame(llvm::Function &function, llvm::Type *type) {
  llvm::BasicBlock &entry = function.getEntryBlock();
  return Builder(&entry, entry.begin()).CreateAlloca(type);
}

/// Where code runs once the call has returned.
llvm::Instruction *pointAfter(llvm::CallBase &call) {
  if (auto *invoke = llvm::dyn_cast<llvm::InvokeInst>(&call))
    return llvm::SplitEdge(invoke->getParent(), invoke->getNormalDest())->getTerminator();
  return call.getNextNode();
}

llvm::Error mustTailError() {
  return inputError("a `musttail` call leaves no place for the hook that has to follow it");
}

/// Makes the call depend on its `before` hook. `next` is the first instruction after the call and
/// its other hooks, `first` the first of them.
void makeReplaceable(llvm::CallBase &call, llvm::Instruction *first, llvm::Instruction *next,
                     llvm::ArrayRef<llvm::Use *> uses, const CallHooks &hooks,
                     const CallValues &values) {
  llvm::BasicBlock *head = first->getParent();
  llvm::BasicBlock *real = head->splitBasicBlock(first);
  llvm::BasicBlock *realEnd = next->getParent();
  llvm::BasicBlock *join = realEnd->splitBasicBlock(next);
  auto *replaced = llvm::BasicBlock::Create(call.getContext(), "", head->getParent(), join);

  head->getTerminator()->eraseFromParent();
  Builder builder(head);
  builder.SetCurrentDebugLocation(call.getDebugLoc());
  Value *slot = allocateInFrame(*head->getParent(), builder.getInt64Ty());
  builder.CreateCondBr(builder.CreateIsNotNull(callHook(builder, hooks.before, values, slot)),
                       replaced, real);
  builder.SetInsertPoint(replaced);
  Value *result = replacedResult(builder, call, slot);
  builder.CreateBr(join);
  if (uses.empty())
    return;
  builder.SetInsertPoint(join, join->begin());
  llvm::PHINode *either = builder.CreatePHI(call.getType(), 2);
  either->addIncoming(&call, realEnd);
  either->addIncoming(result, replaced);
  for (llvm::Use *use : uses)
    use->set(either);
}

void hookTarget(llvm::CallBase &call, const CallHooks &hooks, CallValues values, bool isSetJump) {
  llvm::Instruction *next = pointAfter(call);
  llvm::SmallVector<llvm::Use *> uses(llvm::make_pointer_range(call.uses()));
  Builder builder(&call);
  if (hooks.isAlwaysReplaced) {
    Value *slot = allocateInFrame(*call.getFunction(), builder.getInt64Ty());
    callHook(builder, hooks.before, values, slot);
    if (Value *result = replacedResult(builder, call, slot))
      call.replaceAllUsesWith(result);
    if (auto *invoke = llvm::dyn_cast<llvm::InvokeInst>(&call)) {
      builder.CreateBr(invoke->getNormalDest());
      invoke->getUnwindDest()->removePredecessor(invoke->getParent());
    }
    call.eraseFromParent();
    return;
  }

  llvm::Instruction *previous = call.getPrevNode();
  callHook(builder, hooks.enter, values);
  llvm::Instruction *first = previous ? previous->getNextNode() : &call.getParent()->front();
  builder.SetInsertPoint(next);
  if (isSetJump && (hooks.leave || hooks.after)) // The second return is no return of this call.
    builder.SetInsertPoint(
        llvm::SplitBlockAndInsertIfThen(builder.CreateIsNull(&call), next, false));
  builder.SetCurrentDebugLocation(call.getDebugLoc());
  values.result = &call;
  callHook(builder, hooks.leave, values);
  callHook(builder, hooks.after, values);
  values.result = nullptr;
  if (hooks.before)
    makeReplaceable(call, first, next, uses, hooks, values);
}

void hookSetJump(llvm::CallBase &call, Value *site, uint64_t jumpWords) {
  Builder builder(&call);
  llvm::Type *word = builder.getIntPtrTy(call.getModule()->getDataLayout());
  Value *jump = allocateInFrame(*call.getFunction(), llvm::ArrayType::get(word, jumpWords));
  callRuntime(builder, "ct_setjmp", builder.getVoidTy(), {jump});
  llvm::Instruction *next = pointAfter(call);
  builder.SetInsertPoint(next);
  builder.SetInsertPoint(
      llvm::SplitBlockAndInsertIfThen(builder.CreateIsNotNull(&call), next, false));
  builder.SetCurrentDebugLocation(call.getDebugLoc());
  callRuntime(builder, "ct_landed", builder.getVoidTy(), {site, jump});
}

llvm::GlobalVariable *addressVariable(llvm::Module &module, llvm::StringRef sourceName) {
  return llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(
      ("ct_address_" + sourceName).str(), llvm::PointerType::getUnqual(module.getContext())));
}

} // namespace

void dropPromises(llvm::Function &function) {
  llvm::AttributeMask ofResult;
  ofResult.addAttribute(llvm::Attribute::NonNull)
      .addAttribute(llvm::Attribute::NoAlias)
      .addAttribute(llvm::Attribute::Dereferenceable)
      .addAttribute(llvm::Attribute::Alignment);
  llvm::AttributeMask ofFunction;
  ofFunction.addAttribute(llvm::Attribute::Memory).addAttribute(llvm::Attribute::WillReturn);
  function.removeRetAttrs(ofResult);
  function.removeFnAttrs(ofFunction);
  for (llvm::User *user : function.users()) {
    if (auto *call = llvm::dyn_cast<llvm::CallBase>(user);
        call && call->getCalledOperand() == &function) {
      call->removeRetAttrs(ofResult);
      call->removeFnAttrs(ofFunction);
    }
  }
}

llvm::Error hookFunction(llvm::Function &function, const FunctionHooks &hooks) {
  if (!hooks.hooks && hooks.begin.empty() && !hooks.asksCaller)
    return llvm::Error::success();
  if (function.hasFnAttribute(llvm::Attribute::Naked))
    return inputError("a naked function has no place for hooks");
  llvm::SmallVector<llvm::ReturnInst *> returns;
  for (llvm::BasicBlock &block : function) {
    if (block.getTerminatingMustTailCall() &&
        (hooks.hooks.leave || hooks.hooks.after || !hooks.begin.empty()))
      return mustTailError();
    if (auto *exit = llvm::dyn_cast<llvm::ReturnInst>(block.getTerminator()))
      returns.push_back(exit);
  }
  dropPromises(function);

  llvm::Instruction *start = &*function.getEntryBlock().getFirstNonPHIOrDbgOrAlloca();
  Builder builder(start);
  llvm::DebugLoc location;
  if (llvm::DISubprogram *scope = function.getSubprogram())
    location = llvm::DILocation::get(function.getContext(), scope->getLine(), 0, scope);
  builder.SetCurrentDebugLocation(location);

  Value *began =
      hooks.begin.empty() ? nullptr : callRuntime(builder, hooks.begin, builder.getInt32Ty(), {});
  auto finish = [&] {
    if (began)
      callRuntime(builder, "ct_finish", builder.getVoidTy(), {began});
  };
  CallValues values;
  values.site = hooks.asksCaller ? callRuntime(builder, "ct_caller", builder.getInt32Ty(), {})
                                 : builder.getInt32(0);
  for (llvm::Argument &argument : function.args())
    values.arguments.push_back(&argument);

  if (hooks.hooks.before) {
    Value *slot = allocateInFrame(function, builder.getInt64Ty());
    Value *isReplaced =
        builder.CreateIsNotNull(callHook(builder, hooks.hooks.before, values, slot));
    llvm::Instruction *stop = llvm::SplitBlockAndInsertIfThen(isReplaced, start, true);
    builder.SetInsertPoint(stop);
    builder.SetCurrentDebugLocation(location);
    finish();
    if (function.hasParamAttribute(0, llvm::Attribute::StructRet))
      clearResult(builder, function.getArg(0), function.getParamStructRetType(0));
    llvm::Type *type = function.getReturnType();
    builder.CreateRet(type->isVoidTy() ? nullptr : fromHookValue(builder, slot, type));
    stop->eraseFromParent();
    builder.SetInsertPoint(start);
    builder.SetCurrentDebugLocation(location);
  }
  callHook(builder, hooks.hooks.enter, values);

  for (llvm::ReturnInst *exit : returns) {
    builder.SetInsertPoint(exit);
    values.result = exit->getReturnValue();
    callHook(builder, hooks.hooks.leave, values);
    callHook(builder, hooks.hooks.after, values);
    finish();
  }
  return llvm::Error::success();
}

llvm::Error hookSite(llvm::CallBase &call, llvm::ArrayRef<unsigned> arguments,
                     const SiteHooks &hooks, uint64_t jumpWords) {
  bool isIndirect = hooks.key.callee.empty();
  if (call.isMustTailCall() && (isIndirect || hooks.retracts || !hooks.targets.empty()))
    return mustTailError();
  if (llvm::isa<llvm::CallBrInst>(call) || (hooks.isSetJump && !call.getType()->isIntegerTy()))
    return inputError("this is not a call that can be hooked");

  Builder builder(&call);
  CallValues values;
  values.site = builder.getInt32(hooks.number);
  for (unsigned number : arguments)
    values.arguments.push_back(number < call.arg_size() ? call.getArgOperand(number) : nullptr);
  if (!hooks.mark.empty())
    callRuntime(builder, hooks.mark, builder.getVoidTy(), {values.site});
  if (hooks.announces) {
    callRuntime(builder, "ct_calling", builder.getVoidTy(), {builder.getInt32(*hooks.announces)});
    if (isIndirect || hooks.retracts) { // The callee may be one that does not ask.
      Builder after(pointAfter(call));
      callRuntime(after, "ct_calling", builder.getVoidTy(), {builder.getInt32(0)});
    }
  }
  if (hooks.isSetJump)
    hookSetJump(call, values.site, jumpWords);

  for (const TargetHooks &target : hooks.targets) {
    if (!isIndirect) { // The call may be gone afterwards.
      hookTarget(call, target.hooks, values, hooks.isSetJump);
      break;
    }
    builder.SetInsertPoint(&call);
    Value *address =
        builder.CreateLoad(builder.getPtrTy(), addressVariable(*call.getModule(), target.callee));
    hookTarget(llvm::versionCallSite(call, address, nullptr), target.hooks, values, false);
  }
  return llvm::Error::success();
}

void publishAddress(llvm::Function &function, llvm::StringRef sourceName) {
  llvm::GlobalVariable *variable = addressVariable(*function.getParent(), sourceName);
  variable->setInitializer(&function);
  variable->setConstant(true);
  variable->setLinkage(llvm::GlobalValue::WeakODRLinkage);
}

void defineStub(llvm::Function &function) {
  function.setLinkage(llvm::GlobalValue::WeakAnyLinkage);
  function.setSubprogram(nullptr);
  Builder builder(llvm::BasicBlock::Create(function.getContext(), "", &function));
  builder.CreateIntrinsic(builder.getVoidTy(), llvm::Intrinsic::trap, {});
  builder.CreateUnreachable();
}

void exportCall(llvm::Function &function, llvm::StringRef symbol) {
  llvm::LLVMContext &context = function.getContext();
  llvm::Function *caller = llvm::Function::createWithDefaultAttr(
      llvm::FunctionType::get(llvm::Type::getVoidTy(context), false),
      llvm::GlobalValue::WeakAnyLinkage, function.getAddressSpace(), symbol, function.getParent());
  Builder builder(llvm::BasicBlock::Create(context, "", caller));
  llvm::SmallVector<Value *> zeros;
  for (llvm::Type *type : function.getFunctionType()->params())
    zeros.push_back(llvm::Constant::getNullValue(type));
  builder.CreateCall(&function, zeros)->setCallingConv(function.getCallingConv());
  builder.CreateRetVoid();
}

} // namespace caretaker
