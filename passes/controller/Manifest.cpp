#include "controller/Manifest.h"

#include "support/Format.h"
#include "support/Json.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include <map>

namespace caretaker {

namespace json = llvm::json;

namespace {

constexpr int64_t manifestVersion = 2;
constexpr llvm::StringLiteral formatName = "caretaker controller";
/// One word for each machine and counter; the weaver puts this many on the stack.
constexpr uint64_t maxJumpWords = 1 << 16;

/// Leaves out what has its default value, which keeps the file short.
class Fields {
public:
  template <class Value> Fields &add(llvm::StringRef name, const Value &value, bool isSet = true) {
    if (isSet)
      object[name] = value;
    return *this;
  }
  Fields &text(llvm::StringRef name, const std::string &value) {
    return add(name, json::isUTF8(value) ? value : json::fixUTF8(value), !value.empty());
  }
  Fields &flag(llvm::StringRef name, bool value) { return add(name, value, value); }
  template <class Value> Fields &list(llvm::StringRef name, const std::vector<Value> &values) {
    return add(name, values, !values.empty());
  }
  json::Value done() { return std::move(object); }

private:
  json::Object object;
};

} // namespace

// LLVM finds these by argument-dependent lookup, which does not see into an unnamed namespace.
// NOLINTBEGIN(misc-use-anonymous-namespace)

static json::Value toJSON(const HookCall &call) {
  return Fields()
      .text("symbol", call.symbol)
      .list("values", call.values)
      .flag("takesCount", call.takesCount)
      .done();
}

static bool fromJSON(const json::Value &value, HookCall &call, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("symbol", call.symbol) && in.mapOptional("values", call.values) &&
         in.mapOptional("takesCount", call.takesCount);
}

static json::Value toJSON(const CallHooks &hooks) {
  return Fields()
      .add("before", hooks.before, bool(hooks.before))
      .add("enter", hooks.enter, bool(hooks.enter))
      .add("leave", hooks.leave, bool(hooks.leave))
      .add("after", hooks.after, bool(hooks.after))
      .flag("isAlwaysReplaced", hooks.isAlwaysReplaced)
      .done();
}

static bool fromJSON(const json::Value &value, CallHooks &hooks, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.mapOptional("before", hooks.before) && in.mapOptional("enter", hooks.enter) &&
         in.mapOptional("leave", hooks.leave) && in.mapOptional("after", hooks.after) &&
         in.mapOptional("isAlwaysReplaced", hooks.isAlwaysReplaced);
}

static json::Value toJSON(const TargetHooks &target) {
  return Fields().text("callee", target.callee).add("hooks", target.hooks).done();
}

static bool fromJSON(const json::Value &value, TargetHooks &target, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("callee", target.callee) && in.map("hooks", target.hooks);
}

static json::Value toJSON(const SiteHooks &site) {
  return Fields()
      .text("callee", site.key.callee)
      .add("ordinal", site.key.ordinal)
      .add("count", site.key.count)
      .add("number", site.number)
      .list("targets", site.targets)
      .add("announces", site.announces, site.announces.has_value())
      .flag("retracts", site.retracts)
      .text("mark", site.mark)
      .flag("isSetJump", site.isSetJump)
      .done();
}

static bool fromJSON(const json::Value &value, SiteHooks &site, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("count", site.key.count) && in.mapOptional("callee", site.key.callee) &&
         in.map("ordinal", site.key.ordinal) && in.map("number", site.number) &&
         in.mapOptional("targets", site.targets) && in.map("announces", site.announces) &&
         in.mapOptional("retracts", site.retracts) && in.mapOptional("mark", site.mark) &&
         in.mapOptional("isSetJump", site.isSetJump);
}

static json::Value toJSON(const FunctionHooks &function) {
  return Fields()
      .text("name", function.name)
      .add("hooks", function.hooks, bool(function.hooks))
      .flag("isStatic", function.isStatic)
      .text("begin", function.begin)
      .flag("asksCaller", function.asksCaller)
      .text("exportedAs", function.exportedAs)
      .list("sites", function.sites)
      .done();
}

static bool fromJSON(const json::Value &value, FunctionHooks &function, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("name", function.name) && in.mapOptional("hooks", function.hooks) &&
         in.mapOptional("isStatic", function.isStatic) && in.mapOptional("begin", function.begin) &&
         in.mapOptional("asksCaller", function.asksCaller) &&
         in.mapOptional("exportedAs", function.exportedAs) &&
         in.mapOptional("sites", function.sites);
}

static json::Value toJSON(const UnitHooks &unit) {
  return Fields()
      .text("path", unit.path)
      .text("digest", fmt::format("{:016x}", unit.digest))
      .text("marker", unit.marker)
      .list("functions", unit.functions)
      .done();
}

static bool fromJSON(const json::Value &value, UnitHooks &unit, json::Path path) {
  json::ObjectMapper in(value, path);
  std::string digest;
  if (!in || !in.map("path", unit.path) || !in.map("digest", digest) ||
      !in.map("marker", unit.marker) || !in.mapOptional("functions", unit.functions))
    return false;
  if (llvm::to_integer(digest, unit.digest, 16))
    return true;
  path.field("digest").report("expected hexadecimal digits");
  return false;
}

// NOLINTEND(misc-use-anonymous-namespace)

std::vector<std::pair<SiteKey, InstructionId>> siteKeysOf(const Program &program, FunctionId id) {
  const Function &function = program.functions[id];
  std::vector<std::pair<SiteKey, InstructionId>> keys;
  std::map<std::string, uint64_t> counts;
  for (InstructionId call : function.body.ids()) {
    if (function.body[call].opcode != Opcode::Call)
      continue;
    SiteKey key;
    if (Operand callee = function.operands(call).front(); callee.kind == Operand::Kind::Function)
      key.callee = program.functions[callee.function()].name;
    key.ordinal = counts[key.callee]++;
    keys.emplace_back(std::move(key), call);
  }
  for (auto &[key, call] : keys)
    key.count = counts[key.callee];
  return keys;
}

std::string printManifest(const Manifest &manifest) {
  json::Value value = Fields()
                          .text("format", formatName.str())
                          .add("version", manifestVersion)
                          .text("marker", manifest.marker)
                          .add("jumpWords", manifest.jumpWords)
                          .flag("isLibrary", manifest.isLibrary)
                          .list("comparedFunctions", manifest.comparedFunctions)
                          .list("replacedFunctions", manifest.replacedFunctions)
                          .list("affectedFunctions", manifest.affectedFunctions)
                          .list("units", manifest.units)
                          .done();
  return llvm::formatv("{0:1}\n", value).str();
}

llvm::Expected<Manifest> parseManifest(const SourceText &source) {
  auto damaged = [&](const std::string &cause) {
    return inputError({source.name()},
                      fmt::format("damaged manifest: {}; run `caretaker synth` again", cause));
  };
  CARETAKER_TAKE(json::Value value, parseJson(source));
  const json::Object *object = value.getAsObject();
  if (!object || object->getString("format") != formatName)
    return inputError({source.name()}, "this is not the manifest of a controller");
  if (object->getInteger("version") != manifestVersion)
    return inputError({source.name()}, "another version of caretaker wrote this controller; run "
                                       "`caretaker synth` again");
  Manifest manifest;
  json::Path::Root root("manifest");
  json::ObjectMapper in(value, root);
  if (!in.map("marker", manifest.marker) || !in.map("jumpWords", manifest.jumpWords) ||
      !in.mapOptional("isLibrary", manifest.isLibrary) ||
      !in.mapOptional("comparedFunctions", manifest.comparedFunctions) ||
      !in.mapOptional("replacedFunctions", manifest.replacedFunctions) ||
      !in.mapOptional("affectedFunctions", manifest.affectedFunctions) ||
      !in.mapOptional("units", manifest.units))
    return damaged(llvm::toString(root.getError()));
  if (manifest.jumpWords > maxJumpWords)
    return damaged("jumpWords is too large");
  return manifest;
}

} // namespace caretaker
