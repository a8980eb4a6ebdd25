#include "spec/resolve/Names.h"

#include "spec/syntax/FormulaParser.h"
#include "support/Format.h"

namespace caretaker {
namespace {

using DefinitionKind = DefinitionSyntax::Kind;

/// Definitions that use each other twice grow exponentially. All packs together have some 20,000.
constexpr size_t maxExpandedParts = 1'000'000;
/// More would only bury the first.
constexpr size_t maxWarnings = 50;

} // namespace

Names::Names(const SpecFiles &files) : specFiles(files) {
  for (const SpecFile *file : files.inOrder())
    for (const DefinitionSyntax &extension : file->syntax.definitions) {
      const DefinitionSyntax *base =
          extension.kind == DefinitionKind::Extension && !failed() ? find(extension.name) : nullptr;
      if (base && base->kind == DefinitionKind::Constant)
        fail(extension.name.token, "a constant cannot be extended");
      else if (base && checkArity(*base, extension.name.token, extension.parameters.size()))
        extensions[base].push_back(&extension);
    }
}

const DefinitionSyntax *Names::find(const NameSyntax &name) {
  std::vector<const DefinitionSyntax *> found = specFiles.lookUp(name);
  if (found.size() == 1)
    return found.front();
  if (found.empty()) {
    failUnknown(name);
    return nullptr;
  }
  auto qualified = [&](const DefinitionSyntax *definition) {
    return fmt::format("{}{}.{}", name.isSet ? "@" : "",
                       specFiles.fileOf(definition->name.token).stem,
                       llvm::StringRef(name.text).drop_front(name.isSet ? 1 : 0));
  };
  fail(name.token, fmt::format("several files define '{}'; write '{}' or '{}'", name.text,
                               qualified(found[0]), qualified(found[1])));
  return nullptr;
}

void Names::failUnknown(const NameSyntax &name) {
  if (failed())
    return;
  std::vector<std::string> known;
  for (const SpecFile *file : specFiles.inOrder())
    for (const DefinitionSyntax &definition : file->syntax.definitions)
      if (definition.kind != DefinitionKind::Extension && definition.name.isSet == name.isSet)
        known.push_back(definition.name.text);
  std::string hint = suggestion(name.text, known);
  if (hint.empty() && !name.isSet)
    hint = suggestion(name.text, formulaWords());
  if (hint.empty() && !name.isSet)
    hint = fmt::format("; for the function write 'call {}'", name.text);
  fail(name.token,
       fmt::format("there is no {} '{}'{}", name.isSet ? "set of functions" : "event or 'let'",
                   name.text,
                   name.qualifier.empty() ? hint : " in '" + name.qualifier.str() + "'"));
}

std::vector<const DefinitionSyntax *> Names::partsOf(const DefinitionSyntax &definition) const {
  std::vector<const DefinitionSyntax *> parts{&definition};
  llvm::append_range(parts, extensions.lookup(&definition));
  return parts;
}

std::vector<NameSyntax> Names::functionsOf(const NameSyntax &name) {
  if (!name.isSet)
    return {name};
  const DefinitionSyntax *set = find(name);
  Descent descent(*this, name.token, set);
  if (!descent)
    return {};
  std::vector<NameSyntax> members;
  for (const DefinitionSyntax *part : partsOf(*set))
    for (const NameSyntax &member : part->functions)
      if (grow(name.token))
        llvm::append_range(members, functionsOf(member));
  return members;
}

bool Names::checkArity(const DefinitionSyntax &definition, llvm::StringRef token, size_t count) {
  size_t wanted = definition.parameters.size();
  if (count != wanted)
    fail(token, fmt::format("'{}' takes {} argument{}, not {}{}", definition.name.text, wanted,
                            wanted == 1 ? "" : "s", count,
                            count < wanted ? "; '_' stands for any value" : ""));
  return count == wanted;
}

void Names::fail(llvm::StringRef token, std::string cause) {
  if (!failure)
    failure = {specFiles.placeOf(token), std::move(cause)};
}

void Names::fail(llvm::Error error) {
  auto keep = [&](Place place, std::string cause) {
    if (!failure)
      failure = {std::move(place), std::move(cause)};
  };
  llvm::handleAllErrors(
      std::move(error), [&](const InputError &input) { keep(input.place, input.cause); },
      [&](const llvm::ErrorInfoBase &other) { keep({}, other.message()); });
}

llvm::Error Names::takeError() {
  return failure ? inputError(failure->first, failure->second) : llvm::Error::success();
}

void Names::warn(llvm::StringRef token, llvm::StringRef cause) {
  if (warnings.size() == maxWarnings)
    return;
  std::string text = renderDiagnostic(specFiles.placeOf(token), "warning", cause);
  if (!llvm::is_contained(warnings, text))
    warnings.push_back(std::move(text));
}

bool Names::grow(llvm::StringRef token, size_t parts) {
  size += parts;
  if (size > maxExpandedParts && !failed())
    fail(token, fmt::format("the spec expands to more than {} parts", maxExpandedParts));
  return !failed();
}

Names::Descent::Descent(Names &names, llvm::StringRef token, const DefinitionSyntax *into)
    : names(names), into(into) {
  names.grow(token);
  if (++names.depth > maxSpecNesting)
    names.fail(token, fmt::format("nested more than {} deep", maxSpecNesting));
  if (into && !names.open.insert(into).second)
    names.fail(token, fmt::format("'{}' is defined in terms of itself", into->name.text));
}

Names::Descent::~Descent() {
  --names.depth;
  if (into)
    names.open.erase(into);
}

} // namespace caretaker
