#include "spec/resolve/Rules.h"

#include "automata/AutFormat.h"
#include "spec/Property.h"
#include "spec/nested/ScheduleAtoms.h"
#include "spec/nested/StackLimit.h"
#include "spec/syntax/Lowering.h"
#include "support/Format.h"

#include <fmt/ranges.h>
#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

using SyntaxKind = FormulaSyntax::Kind;
using Defined = DefinitionSyntax::Kind;

/// Builds one rule's property.
class PropertyBuilder {
  Names &names;
  EventResolver &events;

public:
  /// `ofRule` is false while a `let` is only checked, out of any rule.
  PropertyBuilder(Names &names, EventResolver &events, llvm::StringRef object, bool ofRule)
      : names(names), events(events), ofRule(ofRule) {
    if (!object.empty())
      outermost[object] = {Value::Kind::Object};
  }

  std::shared_ptr<Property> property = std::make_shared<Property>();
  ScheduleAtoms schedules{names, events, *property, [this](std::string name, auto patterns) {
                            return atomOf(std::move(name), std::move(patterns));
                          }};

  FormulaId lower(const FormulaSyntax &syntax) { return lower(syntax, outermost); }

  FormulaId lowerLet(const DefinitionSyntax &let, llvm::ArrayRef<Value> arguments,
                     llvm::StringRef token) {
    std::string key;
    for (const Value &value : arguments)
      key += fmt::format("{} {} {}{}", static_cast<int>(value.kind), value.text.size(), value.text,
                         keyOf(value.number));
    if (auto known = lets.find({&let, key}); known != lets.end())
      return known->second;
    Names::Descent descent(names, token, &let);
    std::vector<FormulaId> parts;
    for (const DefinitionSyntax *part : names.partsOf(let)) {
      Environment environment = outermost;
      for (size_t index = 0; index < arguments.size(); ++index)
        environment[part->parameters[index]] = arguments[index];
      parts.push_back(lower(part->body, environment));
    }
    return lets[{&let, key}] = property->formulas.any(parts);
  }

  std::vector<const Pattern *> birthsOf(const FormulaSyntax &birth) {
    const DefinitionSyntax *event =
        birth.kind == SyntaxKind::Reference && birth.arguments.empty() && !birth.condition
            ? names.find(birth.name)
            : nullptr;
    if (birth.kind == SyntaxKind::In)
      names.fail(birth.token, "expected an event after 'from'");
    std::vector<Pattern> patterns = event ? events.patternsOf(*event, birth.token, true)
                                          : events.patternsOf(birth, outermost, true);
    if (llvm::any_of(patterns, [](const Pattern &made) { return made.objectSlots.empty(); }))
      names.fail(birth.token, fmt::format("'{}' does not give the rule's object", birth.token));
    std::string name =
        event ? fmt::format("{}({})", birth.token, outermost.begin()->first) : birth.token.str();
    return property->atoms[atomOf(name, std::move(patterns))].patterns;
  }

  /// The stack's height tends to infinity just if infinitely many calls never return.
  FormulaId stackBounded() {
    Formulas &formulas = property->formulas;
    FormulaId truth = Formulas::constant(true);
    FormulaId staysOpen =
        formulas.all({Formulas::isCall(), negation(formulas.next(Path::Abstract, truth))});
    return formulas.until(Path::Global, truth,
                          negation(formulas.until(Path::Global, truth, staysOpen)));
  }

  llvm::Error readAutomatonOf(const NameSyntax &file) {
    CARETAKER_TAKE(std::string path, names.files().pathBeside(file));
    if (!llvm::sys::fs::exists(path))
      return inputError(names.files().placeOf(file.token),
                        fmt::format("there is no file '{}'", path));
    CARETAKER_TAKE(Automaton automaton, readAutomaton(path));
    if (!automaton.isVisibly && automaton.usesStack())
      names.fail(file.token, "an automaton with a stack must declare calls, returns and internals");
    if (llvm::any_of(automaton.transitions, [](const Transition &move) { return !move.letter; }))
      names.fail(file.token, "every move of a rule's automaton must read a letter");
    for (const Letter &letter : automaton.alphabet)
      property->atomOfLetter.add(atomOfLetter(letter, automaton.usesStack(), file.token));
    property->automaton = std::make_shared<Automaton>(std::move(automaton));
    return llvm::Error::success();
  }

  llvm::Error readLimitOf(const RuleSyntax &rule) {
    CARETAKER_TAKE(StackLimit limit, readStackLimit(rule, names));
    for (const Letter &letter : limit.chain.front().automaton().alphabet) {
      llvm::StringRef token = rule.limit.front().token;
      const DefinitionSyntax *event = names.find({token, letter.name});
      std::vector<Pattern> calls =
          event ? events.patternsOf(*event, token, false) : std::vector<Pattern>();
      if (llvm::any_of(calls, [](const Pattern &call) { return call.kind != PatternKind::Call; }))
        names.fail(token, fmt::format("a limit is made of calls, but '{}' has more", letter.name));
      property->atomOfLetter.add(atomOf(letter.name, std::move(calls)));
    }
    property->limit = std::make_shared<StackLimit>(std::move(limit));
    return llvm::Error::success();
  }

private:
  AtomId atomOfLetter(const Letter &letter, bool kindsCount, llvm::StringRef token) {
    auto requireKind = [&](LetterKind kind) {
      constexpr llvm::StringLiteral lines[] = {"calls", "returns", "internals"};
      if (kindsCount && letter.kind != LetterKind::Internal && kind != letter.kind)
        names.fail(token, fmt::format("the automaton must list '{}' under '{}'", letter.name,
                                      lines[static_cast<int>(kind)]));
    };
    if (letter.name == "end") {
      requireKind(LetterKind::Internal);
      return atomOf({Atom::Kind::End, "end"});
    }
    const DefinitionSyntax *event = names.find({token, letter.name});
    if (!event)
      return {};
    std::vector<Pattern> patterns = events.patternsOf(*event, token, !outermost.empty());
    for (const Pattern &pattern : patterns)
      requireKind(pattern.kind == PatternKind::Call     ? LetterKind::Call
                  : pattern.kind == PatternKind::Return ? LetterKind::Return
                                                        : LetterKind::Internal);
    return atomOf(letter.name, std::move(patterns));
  }

  FormulaId lower(const FormulaSyntax &syntax, const Environment &environment) {
    Names::Descent descent(names, syntax.token);
    if (!descent)
      return Formulas::constant(false);
    Formulas &formulas = property->formulas;
    switch (syntax.kind) {
    case SyntaxKind::End: return formulas.atom(atomOf({Atom::Kind::End, "end"}));
    case SyntaxKind::Depth: return lowerDepth(*syntax.bound, environment);
    case SyntaxKind::In: return lowerIn({&syntax}, environment);
    case SyntaxKind::Or: return lowerAlternatives(syntax, environment);
    case SyntaxKind::Pattern:
    case SyntaxKind::Reference:
      if (std::optional<Atom::Kind> kind = builtInAtom(syntax))
        return formulas.atom(atomOf({*kind, syntax.token.str()}));
      return isEvent(syntax) ? lowerEvents({&syntax}, environment) : lowerUse(syntax, environment);
    default:
      return lowerOperator(formulas, syntax,
                           [&](const auto &operand) { return lower(operand, environment); });
    }
  }

  /// These are no keywords, so a spec may define its own.
  std::optional<Atom::Kind> builtInAtom(const FormulaSyntax &syntax) const {
    if ((syntax.token != "exited" && syntax.token != "external_call") ||
        !names.files().lookUp(syntax.name).empty())
      return std::nullopt;
    return syntax.token == "exited" ? Atom::Kind::Exited : Atom::Kind::ExternalCall;
  }

  bool isEvent(const FormulaSyntax &syntax) {
    if (syntax.kind != SyntaxKind::Reference || builtInAtom(syntax))
      return syntax.kind == SyntaxKind::Pattern;
    const DefinitionSyntax *definition = names.find(syntax.name);
    return !definition ||
           (definition->kind != Defined::Let && definition->kind != Defined::Schedule);
  }

  /// The events among the operands become one atom, and so do the `in`s, which saves letters and
  /// states.
  FormulaId lowerAlternatives(const FormulaSyntax &syntax, const Environment &environment) {
    std::vector<const FormulaSyntax *> plain, enclosing;
    std::vector<FormulaId> parts;
    for (const FormulaSyntax &operand : syntax.operands) {
      if (isEvent(operand))
        plain.push_back(&operand);
      else if (operand.kind == SyntaxKind::In)
        enclosing.push_back(&operand);
      else
        parts.push_back(lower(operand, environment));
    }
    parts.push_back(lowerEvents(plain, environment));
    parts.push_back(lowerIn(enclosing, environment));
    return property->formulas.any(parts);
  }

  FormulaId lowerEvents(llvm::ArrayRef<const FormulaSyntax *> atoms,
                        const Environment &environment) {
    std::vector<Pattern> patterns;
    std::vector<std::string> spellings;
    for (const FormulaSyntax *atom : atoms) {
      for (Pattern &pattern : events.patternsOf(*atom, environment, ofRule))
        patterns.push_back(std::move(pattern));
      spellings.push_back(atom->kind == SyntaxKind::In ? "call" + atom->token.substr(2).str()
                                                       : atom->token.str());
    }
    if (patterns.empty())
      return Formulas::constant(false);
    return property->formulas.atom(
        atomOf(fmt::format("{}", fmt::join(spellings, " | ")), std::move(patterns)));
  }

  FormulaId lowerIn(llvm::ArrayRef<const FormulaSyntax *> atoms, const Environment &environment) {
    Formulas &formulas = property->formulas;
    FormulaId call = lowerEvents(atoms, environment);
    if (call == Formulas::constant(false) && ofRule && !atoms.empty())
      names.warn(atoms[0]->name.token,
                 fmt::format("'{0}' is empty; name your functions with 'extend {0} = ...'",
                             atoms[0]->name.text));
    return formulas.next(Path::Caller,
                         formulas.until(Path::Caller, Formulas::constant(true), call));
  }

  FormulaId lowerUse(const FormulaSyntax &use, const Environment &environment) {
    const DefinitionSyntax &let = *names.find(use.name);
    if (let.kind == Defined::Schedule)
      return schedules.lower(let, use);
    if (use.condition)
      names.fail(use.condition->token, "'where' applies to a pattern or an event, not to a 'let'");
    if (!names.checkArity(let, use.token, use.arguments.size()))
      return Formulas::constant(false);
    std::vector<Value> arguments;
    for (const ValueSyntax &argument : use.arguments) {
      Value value = ValueResolver(names, environment).value(argument);
      if (value.kind == Value::Kind::Variable && ofRule)
        names.fail(argument.token,
                   fmt::format("'{0}' is not the rule's object; write '_', or add 'for {0}'",
                               argument.token));
      arguments.push_back(std::move(value));
    }
    return lowerLet(let, arguments, use.token);
  }

  FormulaId lowerDepth(const ValueSyntax &syntax, const Environment &environment) {
    if (!ofRule && environment.contains(syntax.token))
      return Formulas::constant(false);
    int64_t bound = ValueResolver(names, environment).integer(syntax);
    if (bound < 0 || bound > INT32_MAX)
      names.fail(syntax.token, fmt::format("a depth lies between 0 and {}", INT32_MAX));
    return property->formulas.atom(atomOf(
        {Atom::Kind::Depth, fmt::format("depth <= {}", bound), {}, static_cast<uint32_t>(bound)}));
  }

  AtomId atomOf(std::string name, std::vector<Pattern> patterns) {
    Atom atom{Atom::Kind::Patterns, std::move(name)};
    llvm::DenseSet<const Pattern *> seen;
    for (Pattern &pattern : patterns) {
      const Pattern *&stored = patternOfKey[fmt::format(
          "{} {} {} {}", static_cast<int>(pattern.kind), pattern.objectSlots,
          pattern.condition ? keyOf(*pattern.condition) : "", pattern.name)];
      if (!stored)
        stored = &property->patterns.emplace_back(std::move(pattern));
      if (seen.insert(stored).second)
        atom.patterns.push_back(stored);
    }
    return atomOf(std::move(atom));
  }

  AtomId atomOf(Atom atom) {
    std::vector<const Pattern *> members = atom.patterns;
    llvm::sort(members);
    AtomId &id = atomOfKey[{atom.kind, atom.bound, std::move(members)}];
    if (!id)
      id = property->atoms.add(std::move(atom));
    return id;
  }

  bool ofRule;
  /// The rule's object, which a `let` sees too.
  Environment outermost;
  llvm::StringMap<const Pattern *> patternOfKey;
  std::map<std::tuple<Atom::Kind, uint32_t, std::vector<const Pattern *>>, AtomId> atomOfKey;
  std::map<std::pair<const DefinitionSyntax *, std::string>, FormulaId> lets;
};

} // namespace

Rule resolveRule(const RuleSyntax &syntax, Names &names, EventResolver &events) {
  const SpecFile &file = names.files().fileOf(syntax.name);
  Rule rule;
  rule.name = syntax.name;
  rule.message = syntax.message;
  rule.reason = syntax.reason;
  rule.place = names.files().placeOf(syntax.name);
  rule.pack = file.isShipped ? file.stem : "";
  rule.object = syntax.object;
  rule.isStackBounded = syntax.isStackBounded;
  rule.isForHandlers = syntax.isForHandlers;
  rule.endsWhenShared = syntax.endsWhenShared;

  PropertyBuilder builder(names, events, syntax.object, true);
  Property &property = *builder.property;
  property.formula = syntax.isStackBounded                       ? builder.stackBounded()
                     : syntax.automaton || !syntax.limit.empty() ? Formulas::constant(true)
                                                                 : builder.lower(syntax.formula);
  if (syntax.automaton)
    names.fail(builder.readAutomatonOf(*syntax.automaton));
  if (!syntax.limit.empty())
    names.fail(builder.readLimitOf(syntax));
  property.breach = negation(property.formula);
  if (!property.schedules.empty() && !names.failed() &&
      !property.formulas.isSafetyInForm(property.formula))
    property.breach = property.formulas.all({property.breach, builder.schedules.fairness()});
  if (syntax.birth)
    rule.births = builder.birthsOf(*syntax.birth);
  if (property.formulas.height(property.formula) > maxFormulaHeight)
    names.fail(syntax.name, "the rule's formula is nested too deeply");

  for (const NameSyntax &frame : syntax.frames)
    for (const NameSyntax &function : names.functionsOf(frame))
      property.frames.push_back(function.text);
  auto isDepth = [](const Atom &atom) { return atom.kind == Atom::Kind::Depth; };
  property.seesAllBodies =
      syntax.frames.empty() && (syntax.isStackBounded || llvm::any_of(property.atoms, isDepth));

  auto usesObject = [](const Pattern &pattern) { return !pattern.objectSlots.empty(); };
  if (!rule.object.empty() && llvm::none_of(property.patterns, usesObject) && !file.isShipped)
    names.warn(syntax.object, fmt::format("the rule never uses '{}'", rule.object));
  rule.property = std::move(builder.property);
  return rule;
}

void checkLet(const DefinitionSyntax &let, Names &names, EventResolver &events) {
  std::vector<Value> arguments;
  for (llvm::StringRef parameter : let.parameters)
    arguments.push_back({Value::Kind::Variable, parameter.str()});
  PropertyBuilder(names, events, "", false).lowerLet(let, arguments, let.name.token);
}

} // namespace caretaker
