#include "spec/Load.h"

#include "spec/Packs.h"
#include "spec/Property.h"
#include "spec/nested/ScheduleAtoms.h"
#include "spec/resolve/Permissions.h"
#include "spec/resolve/Rules.h"
#include "support/Format.h"
#include "support/Hash.h"

#include <llvm/ADT/StringSet.h>

namespace caretaker {
namespace {

struct Candidate {
  const RuleSyntax *syntax;
  bool isOn = false;
  bool isSelected = false;
};

class SpecBuilder {
public:
  explicit SpecBuilder(const SpecFiles &files) : files(files), names(files), events(names) {}

  llvm::Expected<Spec> build(llvm::ArrayRef<std::string> selected) {
    for (const SpecFile *file : files.inOrder())
      listRules(*file);
    for (const SpecFile *file : files.inOrder())
      addDeclarations(*file);
    for (const std::string &glob : selected) {
      std::vector<Candidate *> matches = matching(glob);
      if (matches.empty())
        names.fail(inputError(noSuchRule(glob)));
      for (Candidate *match : matches)
        match->isSelected = true;
    }
    for (const Candidate &candidate : candidates)
      addRule(candidate, selected.empty() || candidate.syntax->isAssumption ? candidate.isOn
                                                                            : candidate.isSelected);
    CARETAKER_TRY(names.takeError());
    spec.warnings = names.takeWarnings();
    for (const SpecFile *file : files.inOrder())
      spec.digest = hashOf(spec.digest, contentHash(file->source.text()));
    for (const Rule &assumption : spec.assumptions)
      spec.digest = hashOf(spec.digest, contentHash(assumption.name));
    return std::move(spec);
  }

private:
  void listRules(const SpecFile &file) {
    for (const RuleSyntax &rule : file.syntax.rules) {
      auto [earlier, isNew] = declared.try_emplace(rule.name, &rule);
      if (!isNew) {
        Place first = files.placeOf(earlier->second->name);
        names.fail(rule.name, fmt::format("there is already a rule '{}', at {}:{}", rule.name,
                                          first.file, first.line));
      }
      candidates.push_back({&rule, !rule.isOptional || (file.isShipped && file.isRequested)});
    }
  }

  void addDeclarations(const SpecFile &file) {
    // The packs are under test, and loading them must be quick.
    if (!file.isShipped)
      for (const DefinitionSyntax &definition : file.syntax.definitions)
        check(definition);
    for (const SwitchSyntax &change : file.syntax.switches) {
      std::vector<Candidate *> matches = matching(change.rules.text);
      if (matches.empty() && !names.failed())
        names.fail(change.rules.token, noSuchRule(change.rules.text));
      for (Candidate *match : matches)
        match->isOn = change.enables;
    }
    for (const PermissionSyntax &permission : file.syntax.permissions)
      llvm::append_range(spec.permissions, resolvePermission(permission, names, events));
    for (llvm::StringRef entry : file.syntax.entries)
      if (entries.insert(entry).second)
        spec.entries.push_back({entry.str(), files.placeOf(entry)});
  }

  /// Finds the errors in a definition even if no rule uses it.
  void check(const DefinitionSyntax &part) {
    using Kind = DefinitionSyntax::Kind;
    const DefinitionSyntax *whole = part.kind == Kind::Extension ? names.find(part.name) : &part;
    if (names.failed())
      return;
    if (whole->kind == Kind::Event)
      events.check(*whole);
    else if (whole->kind == Kind::Schedule)
      checkSchedule(*whole, names, events);
    else if (whole->kind == Kind::Let)
      checkLet(*whole, names, events);
    else if (whole->kind == Kind::Functions)
      names.functionsOf(whole->name);
    else
      ValueResolver(names, {}).value({ValueSyntax::Kind::Name, whole->name.token});
  }

  void addRule(const Candidate &candidate, bool isKept) {
    const RuleSyntax &syntax = *candidate.syntax;
    if (names.failed() || (!isKept && files.fileOf(syntax.name).isShipped))
      return;
    Rule rule = resolveRule(syntax, names, events);
    // An event without alternatives makes no object, so the rule has nothing to follow.
    if (syntax.birth && rule.births.empty())
      names.fail(syntax.birth->token, "this event has no alternatives, so it makes no object");
    if (isKept)
      (syntax.isAssumption ? spec.assumptions : spec.rules).push_back(std::move(rule));
  }

  std::vector<Candidate *> matching(const std::string &glob) {
    std::vector<Candidate *> matches;
    for (Candidate &candidate : candidates)
      if (!names.failed() && matchesGlob(glob, candidate.syntax->name))
        matches.push_back(&candidate);
    return matches;
  }

  std::string noSuchRule(llvm::StringRef name) const {
    std::vector<std::string> known;
    for (const Candidate &candidate : candidates)
      known.push_back(candidate.syntax->name.str());
    return fmt::format("there is no rule '{}'{}", name, suggestion(name, known));
  }

  const SpecFiles &files;
  Names names;
  EventResolver events;
  llvm::StringMap<const RuleSyntax *> declared;
  llvm::StringSet<> entries;
  std::vector<Candidate> candidates;
  Spec spec;
};

/// The warning for a rule, or "" if it needs none.
std::string warnOfAbsence(const Rule &rule, llvm::ArrayRef<std::string> functions,
                          const llvm::StringSet<> &present) {
  std::vector<std::pair<const std::string *, const Place *>> named;
  for (const Pattern &pattern : rule.property->patterns)
    if (pattern.kind != PatternKind::Mark)
      named.emplace_back(&pattern.name, &pattern.place);
  for (const std::string &frame : rule.property->frames)
    named.emplace_back(&frame, &rule.place);
  auto occurs = [&](const auto &entry) {
    const std::string &name = *entry.first;
    return isGlob(name) ? llvm::any_of(functions,
                                       [&](const auto &other) { return matchesGlob(name, other); })
                        : present.contains(name);
  };
  auto seesOthers = [](const Atom &atom) { return atom.kind == Atom::Kind::ExternalCall; };
  if (named.empty() || llvm::any_of(rule.property->atoms, seesOthers) ||
      llvm::any_of(named, occurs))
    return "";
  std::string cause =
      fmt::format("no function that rule '{}' names occurs in the program", rule.name);
  for (auto [name, place] : named)
    if (std::string hint = suggestion(*name, functions); !hint.empty())
      return renderDiagnostic(*place, "warning", cause + hint);
  return renderDiagnostic(rule.place, "warning", cause);
}

} // namespace

llvm::Expected<Spec> loadSpec(llvm::ArrayRef<std::string> sources,
                              llvm::ArrayRef<std::string> selected) {
  std::vector<std::string> wanted = sources;
  if (wanted.empty())
    wanted = selected.empty() ? std::vector{defaultPack.str()} : packNames();
  SpecFiles files;
  for (const std::string &source : wanted)
    CARETAKER_TRY(files.add(source));
  return SpecBuilder(files).build(selected);
}

llvm::Expected<Spec> parseSpec(SourceText source) {
  SpecFiles files;
  CARETAKER_TRY(files.add(std::move(source)));
  return SpecBuilder(files).build({});
}

std::vector<std::string> warnOfAbsentFunctions(const Spec &spec,
                                               llvm::ArrayRef<std::string> functions) {
  llvm::StringSet<> present;
  present.insert(functions.begin(), functions.end());
  std::vector<std::string> warnings;
  for (const Rule &rule : spec.rules)
    if (rule.pack.empty())
      if (std::string warning = warnOfAbsence(rule, functions, present); !warning.empty())
        warnings.push_back(std::move(warning));
  return warnings;
}

} // namespace caretaker
