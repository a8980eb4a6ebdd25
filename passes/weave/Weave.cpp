#include "weave/Weave.h"

#include "controller/Folder.h"
#include "support/Format.h"
#include "weave/Hooks.h"

#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/InstrTypes.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/Path.h>
#include <llvm/Transforms/Utils/ModuleUtils.h>

#include <map>
#include <set>

namespace caretaker {
namespace {

/// The manifest's entry for the unit; null if it has none of that name or content.
llvm::Expected<const UnitHooks *> findUnit(const Manifest &manifest, const Unit &unit,
                                           llvm::StringRef folder) {
  const UnitHooks *sameContent = nullptr;
  bool hasSameName = false;
  for (const UnitHooks &candidate : manifest.units) {
    bool isNamed =
        llvm::sys::path::filename(candidate.path) == llvm::sys::path::filename(unit.path);
    hasSameName |= isNamed;
    if (candidate.digest == unit.digest && (isNamed || !sameContent))
      sameContent = &candidate;
  }
  if (sameContent || !hasSameName)
    return sameContent;
  return inputError({unit.path},
                    fmt::format("this file, a header that it includes or a -D macro that it uses "
                                "has changed since `caretaker synth` wrote '{}'; run it again",
                                folder));
}

class Weaver {
public:
  Weaver(llvm::Module &module, const Program &unit, const ModuleMap &map, const Manifest &manifest)
      : module(module), unit(unit), map(map), manifest(manifest) {}

  llvm::Error weave(const UnitHooks &own) {
    // An inline function has one body in the program but a copy in each unit that uses it.
    llvm::StringMap<const FunctionHooks *> here;
    llvm::StringMap<const FunctionHooks *> anywhere;
    for (const FunctionHooks &hooks : own.functions)
      here[hooks.name] = &hooks;
    for (const UnitHooks &other : manifest.units)
      for (const FunctionHooks &hooks : other.functions)
        if (!hooks.isStatic)
          anywhere[hooks.name] = &hooks;

    // A caller in another unit knows only the declaration.
    llvm::StringSet<> affected;
    affected.insert(manifest.affectedFunctions.begin(), manifest.affectedFunctions.end());
    for (FunctionId id : unit.functions.ids()) {
      if (map.function(id) && affected.contains(unit.functions[id].name))
        dropPromises(*map.function(id));
      if (!unit.functions[id].hasBody())
        prepareBodyless(id);
    }
    for (FunctionId id : unit.functions.ids()) {
      const Function &function = unit.functions[id];
      llvm::Function *real = map.function(id);
      if (!function.hasBody() || !real || real->isDeclaration())
        continue;
      const FunctionHooks *hooks = here.lookup(function.name);
      if (!hooks && (real->hasAvailableExternallyLinkage() || real->hasLinkOnceLinkage()))
        hooks = anywhere.lookup(function.name);
      if (hooks)
        CARETAKER_TRY(weaveFunction(id, *real, *hooks));
    }
    replaceVfork();
    defineMarker(own);
    return llvm::Error::success();
  }

private:
  void prepareBodyless(FunctionId id) {
    const std::string &name = unit.functions[id].name;
    llvm::Function *real = map.function(id);
    if (!real || !real->hasAddressTaken())
      return;
    if (real->isDeclaration() && llvm::is_contained(manifest.replacedFunctions, name))
      defineStub(*real);
    if (llvm::is_contained(manifest.comparedFunctions, name))
      publishAddress(*real, name);
  }

  llvm::Error weaveFunction(FunctionId id, llvm::Function &real, const FunctionHooks &hooks) {
    const Function &function = unit.functions[id];
    std::map<SiteKey, InstructionId> calls;
    if (!hooks.sites.empty())
      for (auto &[key, call] : siteKeysOf(unit, id))
        calls.emplace(std::move(key), call);
    for (const SiteHooks &site : hooks.sites) {
      auto found = calls.find(site.key);
      if (found == calls.end())
        return failure(
            function.location,
            fmt::format("'{}' does not make the calls {} that `caretaker synth` saw; give "
                        "both the same flags",
                        function.name,
                        site.key.callee.empty() ? "through pointers"
                                                : "of '" + site.key.callee + "'"));
      SourceLocation location = function.body[found->second].location;
      llvm::CallBase *call = map.call({id, found->second});
      if (!call)
        return failure(location, "the compiler made no call of this, so it cannot be hooked");
      if (llvm::Error error =
              hookSite(*call, map.argumentNumbers({id, found->second}), site, manifest.jumpWords))
        return failure(location, causeOf(std::move(error)));
    }
    if (llvm::Error error = hookFunction(real, hooks))
      return failure(function.location, causeOf(std::move(error)));
    if (!hooks.exportedAs.empty())
      exportCall(real, hooks.exportedAs);
    return llvm::Error::success();
  }

  /// The hooks that a child of vfork runs would change its parent's word. POSIX lets vfork be fork.
  void replaceVfork() {
    llvm::Function *vfork = module.getFunction("vfork");
    if (vfork && vfork->isDeclaration())
      vfork->replaceAllUsesWith(
          module.getOrInsertFunction("fork", vfork->getFunctionType()).getCallee());
  }

  /// The unit links only with its own controller, and the controller only with all its units.
  void defineMarker(const UnitHooks &own) {
    llvm::Constant *controller =
        module.getOrInsertGlobal(manifest.marker, llvm::Type::getInt8Ty(module.getContext()));
    auto *marker = llvm::cast<llvm::GlobalVariable>(
        module.getOrInsertGlobal(own.marker, controller->getType()));
    marker->setInitializer(controller);
    marker->setConstant(true);
    marker->setLinkage(llvm::GlobalValue::WeakAnyLinkage);
    llvm::appendToUsed(module, {marker});
  }

  static std::string causeOf(llvm::Error error) {
    std::string cause;
    llvm::handleAllErrors(std::move(error), [&](const InputError &input) { cause = input.cause; });
    return cause;
  }

  llvm::Error failure(SourceLocation location, const std::string &cause) const {
    return inputError(
        {location.file ? unit.files[location.file] : "", location.line, location.column},
        "cannot weave the controller in: " + cause);
  }

  llvm::Module &module;
  const Program &unit;
  const ModuleMap &map;
  const Manifest &manifest;
};

} // namespace

llvm::Expected<std::vector<std::string>> hookedNames(llvm::StringRef folder) {
  CARETAKER_TAKE(Manifest manifest, readManifest(folder));
  std::set<std::string> names;
  for (const UnitHooks &unit : manifest.units) {
    for (const FunctionHooks &function : unit.functions) {
      if (function.hooks)
        names.insert(function.name);
      for (const SiteHooks &site : function.sites)
        if (!site.key.callee.empty())
          names.insert(site.key.callee);
    }
  }
  return std::vector(names.begin(), names.end());
}

llvm::Expected<bool> weaveModule(llvm::Module &module, const Program &unit, const ModuleMap &map,
                                 llvm::StringRef folder) {
  CARETAKER_TAKE(Manifest manifest, readManifest(folder));
  CARETAKER_TAKE(const UnitHooks *own, findUnit(manifest, unit.units.front(), folder));
  if (!own)
    return false;
  CARETAKER_TRY(Weaver(module, unit, map, manifest).weave(*own));
  return true;
}

} // namespace caretaker
