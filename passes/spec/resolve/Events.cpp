#include "spec/resolve/Events.h"

#include "spec/syntax/Tokens.h"
#include "support/Format.h"

namespace caretaker {
namespace {

using SyntaxKind = FormulaSyntax::Kind;

/// Conditions are walked recursively, and each level of events can add to their height.
constexpr size_t maxConditionHeight = size_t{2} * maxSpecNesting;

void require(Pattern &pattern, Expression condition) {
  pattern.condition =
      pattern.condition
          ? combine(Expression::Kind::And, std::move(*pattern.condition), std::move(condition))
          : std::move(condition);
}

struct Extent {
  size_t size = 1;
  size_t height = 1;
};

Extent extentOf(const Expression &expression) {
  Extent whole{1 + expression.text.size() / sizeof(Expression)};
  for (const Expression &operand : expression.operands) {
    Extent part = extentOf(operand);
    whole = {whole.size + part.size, std::max(whole.height, part.height + 1)};
  }
  return whole;
}

std::vector<const ValueSyntax *> actualsOf(const FormulaSyntax &atom) {
  std::vector<const ValueSyntax *> actuals;
  for (const ValueSyntax &argument : atom.arguments)
    actuals.push_back(&argument);
  if (atom.result)
    actuals.push_back(&*atom.result);
  return actuals;
}

} // namespace

std::vector<Pattern> EventResolver::patternsOf(const FormulaSyntax &atom,
                                               const Environment &environment, bool ofRule) {
  std::vector<Pattern> patterns;
  for (Alternative &alternative : unappliedOf(atom)) {
    Match match = apply(std::move(alternative), atom, environment);
    if (names.failed())
      return {};
    if (ofRule && patterns.empty() && !atom.condition)
      for (const ValueSyntax *actual : actualsOf(atom))
        if (auto found = match.variables.find(actual->token.str());
            found != match.variables.end() && found->second.size() == 1)
          names.warn(actual->token,
                     fmt::format("'{0}' matches any value here; write '_', or follow one object "
                                 "with 'for {0}'",
                                 actual->token));
    patterns.push_back(close(std::move(match)));
  }
  return patterns;
}

std::vector<Pattern> EventResolver::patternsOf(const DefinitionSyntax &event, llvm::StringRef token,
                                               bool hasObject) {
  if (event.kind != DefinitionSyntax::Kind::Event && event.kind != DefinitionSyntax::Kind::Schedule)
    names.fail(token, fmt::format("'{}' is not an event", event.name.text));
  else if (hasObject && event.parameters.size() > 1)
    names.fail(token, fmt::format("'{}' has several parameters, so it is not clear which is the "
                                  "rule's object",
                                  event.name.text));
  std::vector<Pattern> patterns;
  for (const Alternative &alternative : alternativesOf(event, token)) {
    Match match{alternative.pattern};
    for (size_t index = 0; index < alternative.parameters.size(); ++index)
      (hasObject ? match.pattern.objectSlots : match.variables[std::to_string(index)]) =
          alternative.parameters[index];
    patterns.push_back(close(std::move(match)));
  }
  return patterns;
}

const std::vector<EventResolver::Alternative> &
EventResolver::alternativesOf(const DefinitionSyntax &event, llvm::StringRef token) {
  Names::Descent descent(names, token, &event);
  if (descent && !events.contains(&event)) {
    std::vector<Alternative> alternatives;
    for (const DefinitionSyntax *part : names.partsOf(event))
      addAlternatives(part->body, *part, alternatives);
    events[&event] = std::move(alternatives);
  }
  return events[&event];
}

void EventResolver::addAlternatives(const FormulaSyntax &body, const DefinitionSyntax &event,
                                    std::vector<Alternative> &out) {
  Names::Descent descent(names, body.token);
  if (!descent || body.kind == SyntaxKind::False)
    return;
  if (body.kind == SyntaxKind::In)
    return names.fail(body.token, "'in' is a formula, not an event; name it with 'let'");
  if (body.kind == SyntaxKind::Or) {
    for (const FormulaSyntax &operand : body.operands)
      addAlternatives(operand, event, out);
    return;
  }
  for (Alternative &unapplied : unappliedOf(body)) {
    Match match = apply(std::move(unapplied), body, {});
    std::vector<Slots> parameters;
    llvm::StringRef leftOut;
    for (llvm::StringRef parameter : event.parameters) {
      auto slots = match.variables.extract(parameter.str());
      leftOut = slots ? leftOut : parameter;
      parameters.push_back(slots ? std::move(slots.mapped()) : Slots());
    }
    // An alternative may leave a parameter out, but a stray variable beside that is a typo.
    for (const ValueSyntax *actual : actualsOf(body))
      if (!leftOut.empty() && !body.condition && match.variables.contains(actual->token.str()))
        names.fail(actual->token,
                   fmt::format("'{}' is no parameter; did you mean '{}'?", actual->token, leftOut));
    if (names.failed())
      return;
    out.push_back({close(std::move(match)), std::move(parameters)});
  }
}

std::vector<EventResolver::Alternative> EventResolver::unappliedOf(const FormulaSyntax &atom) {
  std::vector<Alternative> alternatives;
  if (atom.kind == SyntaxKind::Pattern || atom.kind == SyntaxKind::In) {
    std::vector<Slots> parameters;
    for (size_t index = 0; index < atom.arguments.size(); ++index)
      parameters.push_back({static_cast<Slot>(index)});
    if (atom.result)
      parameters.push_back({resultSlot});
    for (const NameSyntax &function : names.functionsOf(atom.name))
      if (names.grow(atom.token, 1 + parameters.size() + function.text.size() / sizeof(Pattern)))
        alternatives.push_back(
            {{atom.patternKind, function.text, {}, {}, names.files().placeOf(function.token)},
             parameters});
    return alternatives;
  }
  const DefinitionSyntax *event =
      atom.kind == SyntaxKind::Reference ? names.find(atom.name) : nullptr;
  if (!event || event->kind != DefinitionSyntax::Kind::Event)
    names.fail(atom.token, "expected an event or a call, return, denied or mark pattern; other "
                           "formulas are named with 'let'");
  else if (names.checkArity(*event, atom.token, atom.arguments.size()))
    alternatives = alternativesOf(*event, atom.token);
  return alternatives;
}

EventResolver::Match EventResolver::apply(Alternative alternative, const FormulaSyntax &atom,
                                          const Environment &environment) {
  Match match{std::move(alternative.pattern)};
  auto slotOf = [&](const Value &value) -> std::optional<Slot> {
    if (value.kind == Value::Kind::Object && !match.pattern.objectSlots.empty())
      return match.pattern.objectSlots.front();
    if (auto found = match.variables.find(value.text); value.kind == Value::Kind::Variable &&
                                                       found != match.variables.end() &&
                                                       !found->second.empty())
      return found->second.front();
    return std::nullopt;
  };
  auto checkExtent = [&] {
    Extent extent = match.pattern.condition ? extentOf(*match.pattern.condition) : Extent();
    if (extent.height > maxConditionHeight)
      names.fail(atom.token, "the pattern has too many conditions");
    return names.grow(atom.token, extent.size);
  };
  ValueResolver values(names, environment, slotOf);

  std::vector<const ValueSyntax *> actuals = actualsOf(atom);
  for (size_t index = 0; index < actuals.size() && !names.failed(); ++index) {
    Value actual = values.value(*actuals[index]);
    const Slots &slots = alternative.parameters[index];
    if (actual.kind == Value::Kind::Object) {
      llvm::append_range(match.pattern.objectSlots, slots);
    } else if (actual.kind == Value::Kind::Variable || actual.kind == Value::Kind::Any) {
      bool isNamed = actual.kind == Value::Kind::Variable;
      llvm::append_range(match.variables[isNamed ? actual.text : fmt::format("#{}", index)], slots);
    } else {
      for (Slot slot : slots)
        if (checkExtent())
          require(match.pattern, slotEquals(slot, actual));
    }
  }
  if (atom.condition)
    require(match.pattern, values.number(*atom.condition));
  checkExtent();
  return match;
}

Pattern EventResolver::close(Match match) {
  for (const auto &[name, slots] : match.variables)
    for (Slot slot : llvm::drop_begin(slots, slots.empty() ? 0 : 1))
      require(match.pattern,
              combine(Expression::Kind::Equal, slotValue(slots.front()), slotValue(slot)));
  llvm::sort(match.pattern.objectSlots);
  return std::move(match.pattern);
}

} // namespace caretaker
