#include "spec/word/Letters.h"

#include "spec/Property.h"
#include "support/Format.h"

#include <fmt/ranges.h>

#include <map>

namespace caretaker {
namespace {

/// Every state of a rule's automata has a move on each. The packs' rules have under 50.
constexpr size_t maxLetters = 4096;
constexpr size_t maxTests = sizeof(TestMask) * 8;

using Atoms = std::vector<AtomId>;

Atoms withAtoms(Atoms atoms, llvm::ArrayRef<AtomId> more) {
  llvm::append_range(atoms, more);
  llvm::sort(atoms);
  atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
  return atoms;
}

/// All that a rule can tell about one kind of position of a function or mark.
struct Sight {
  bool isInWord = false;
  /// The atoms that the name alone makes true.
  Atoms certain;
  /// Positions in the property's patterns.
  std::vector<uint32_t> tests;

  friend auto operator<=>(const Sight &, const Sight &) = default;
};

/// Indexed by `PositionKind`.
using Signature = std::array<Sight, 5>;

Sight &sightOf(Signature &signature, PositionKind kind) {
  return signature[static_cast<size_t>(kind)];
}

/// A name that the glob matches, and that few others do.
std::string instanceOf(std::string glob) {
  std::replace(glob.begin(), glob.end(), '*', '\1');
  std::replace(glob.begin(), glob.end(), '?', '\1');
  return glob;
}

class LetterMaker {
public:
  explicit LetterMaker(const Property &property) : property(property) {
    for (AtomId id : property.atoms.ids()) {
      const Atom &atom = property.atoms[id];
      for (const Pattern *pattern : atom.patterns)
        atomsOfPattern[pattern].push_back(id);
      if (atom.kind == Atom::Kind::Depth)
        result.depthBounds.push_back(atom.bound);
      if (atom.kind == Atom::Kind::End)
        endAtoms.push_back(id);
      if (atom.kind == Atom::Kind::End || atom.kind == Atom::Kind::Exited)
        exitAtoms.push_back(id);
      if (atom.kind == Atom::Kind::ExternalCall)
        externalCall = id;
    }
    llvm::sort(result.depthBounds);
    for (uint32_t index = 0; index < property.patterns.size(); ++index) {
      const std::string &name = property.patterns[index].name;
      (isGlob(name) ? globPatterns : patternsOfName[name]).push_back(index);
    }
    for (const std::string &frame : property.frames) {
      if (isGlob(frame))
        globFrames.push_back(frame);
      else
        framed.insert(frame);
    }
  }

  /// These come first, so that their letters are numbered alike for every program.
  void addSpeltNames() {
    for (const Pattern &pattern : property.patterns) {
      if (pattern.kind == PatternKind::Mark)
        result.classOfMark[pattern.name] = classOfMark(instanceOf(pattern.name), pattern.name);
      else
        addSpelt(pattern.name);
    }
    for (const std::string &frame : property.frames)
      addSpelt(frame);
    if (property.seesAllBodies || externalCall)
      addSpelt("");
  }

  llvm::Expected<RuleLetters> make(llvm::ArrayRef<NamedFunction> functions,
                                   llvm::ArrayRef<std::string> marks) {
    for (const NamedFunction &function : functions)
      result.classOfFunction.push_back(classOfFunction(function.name, function.hasBody));
    for (const std::string &mark : marks)
      result.present.insert(result.classOfMark[mark] = classOfMark(mark));
    result.present.insert(result.classOfFunction.begin(), result.classOfFunction.end());
    result.present.erase(ClassId());
    for (size_t range = 0; range <= result.depthBounds.size() && !isTooLarge; ++range)
      for (const Atoms &atoms : {endAtoms, exitAtoms})
        result.alphabet.ends.push_back(letterOf(LetterKind::Internal, atoms, range, {}, true));
    if (isTooLarge)
      return llvm::make_error<Undecided>(
          fmt::format("the rule has more than {} letters, or more than {} patterns for one "
                      "function; split it into smaller rules",
                      maxLetters, maxTests));
    return std::move(result);
  }

private:
  void addSpelt(const std::string &name) {
    classOfFunction(instanceOf(name), true, name);
    if (externalCall)
      classOfFunction(instanceOf(name), false, name);
  }

  /// `spelling` is a glob that is known to match.
  std::vector<uint32_t> patternsMatching(llvm::StringRef name, llvm::StringRef spelling) const {
    std::vector<uint32_t> matching = patternsOfName.lookup(name);
    for (uint32_t index : globPatterns)
      if (const Pattern &pattern = property.patterns[index];
          pattern.name == spelling || pattern.matchesName(name))
        matching.push_back(index);
    return matching;
  }

  void see(Sight &sight, uint32_t index) {
    const Pattern &pattern = property.patterns[index];
    sight.isInWord = true;
    if (pattern.testsData())
      sight.tests.push_back(index);
    else
      sight.certain = withAtoms(std::move(sight.certain), atomsOfPattern.lookup(&pattern));
  }

  ClassId classOfFunction(llvm::StringRef name, bool hasBody, llvm::StringRef spelling = "") {
    std::vector<uint32_t> matching = patternsMatching(name, spelling);
    llvm::erase_if(matching,
                   [&](uint32_t at) { return property.patterns[at].kind == PatternKind::Mark; });
    auto isFramedBy = [&](const std::string &glob) {
      return glob == spelling || matchesGlob(glob, name);
    };
    bool isExternalCall = externalCall && !hasBody;
    if (matching.empty() && !(hasBody && property.seesAllBodies) && !isExternalCall &&
        !framed.contains(name) && llvm::none_of(globFrames, isFramedBy))
      return {};

    Signature signature;
    for (PositionKind kind : {PositionKind::Call, PositionKind::Return, PositionKind::Unwind})
      sightOf(signature, kind).isInWord = true;
    if (isExternalCall)
      sightOf(signature, PositionKind::Call).certain = {externalCall};
    for (uint32_t index : matching) {
      const Pattern &pattern = property.patterns[index];
      see(sightOf(signature, pattern.kind == PatternKind::Call     ? PositionKind::Call
                             : pattern.kind == PatternKind::Denied ? PositionKind::Denied
                                                                   : PositionKind::Return),
          index);
      if (pattern.kind == PatternKind::Return && !llvm::is_contained(pattern.slots(), resultSlot))
        see(sightOf(signature, PositionKind::Unwind), index);
    }
    return classOf(std::move(signature));
  }

  ClassId classOfMark(llvm::StringRef name, llvm::StringRef spelling = "") {
    Signature signature;
    Sight &sight = sightOf(signature, PositionKind::Mark);
    for (uint32_t index : patternsMatching(name, spelling))
      if (property.patterns[index].kind == PatternKind::Mark)
        see(sight, index);
    return sight.isInWord ? classOf(std::move(signature)) : ClassId();
  }

  ClassId classOf(Signature signature) {
    ClassId &id = classOfSignature[signature];
    if (id || isTooLarge)
      return id;
    std::array<LetterChoice, 5> choices;
    auto fill = [&](PositionKind position, LetterKind kind, ShapeId shape = {}) -> LetterChoice & {
      return choices[static_cast<size_t>(position)] =
                 choiceOf(sightOf(signature, position), kind, shape);
    };
    std::vector<LetterId> returns;
    for (PositionKind position : {PositionKind::Return, PositionKind::Unwind})
      for (const LetterChoice::Outcome &outcome : fill(position, LetterKind::Return).outcomes)
        llvm::append_range(returns, outcome.letters);
    llvm::sort(returns);
    returns.erase(std::unique(returns.begin(), returns.end()), returns.end());
    ShapeId &shape = shapeOfReturns[returns];
    if (!shape)
      shape = result.alphabet.returnsOf.add(std::move(returns));
    fill(PositionKind::Call, LetterKind::Call, shape);
    fill(PositionKind::Denied, LetterKind::Internal);
    fill(PositionKind::Mark, LetterKind::Internal);
    return id = result.classes.add(std::move(choices));
  }

  LetterChoice choiceOf(const Sight &sight, LetterKind kind, ShapeId shape) {
    LetterChoice choice;
    isTooLarge |= sight.tests.size() > maxTests;
    if (!sight.isInWord)
      return choice;
    for (uint32_t index : sight.tests)
      choice.tests.push_back(&property.patterns[index]);
    Interner<Id<Atoms>, Atoms> seen;
    seen.intern(sight.certain);
    for (size_t next = 0; next < seen.size() && !isTooLarge; ++next) {
      LetterChoice::Outcome outcome{seen[Id<Atoms>(next)]};
      for (const Pattern *test : choice.tests)
        outcome.withTest.push_back(
            seen.intern(withAtoms(outcome.atoms, atomsOfPattern.lookup(test))).index());
      for (size_t range = 0; range <= result.depthBounds.size() && !isTooLarge; ++range)
        outcome.letters.push_back(letterOf(kind, outcome.atoms, range, shape, false));
      choice.outcomes.push_back(std::move(outcome));
    }
    return choice;
  }

  /// `range` counts the bounds that the depth exceeds.
  LetterId letterOf(LetterKind kind, Atoms atoms, size_t range, ShapeId shape, bool isEnd) {
    if (range < result.depthBounds.size())
      for (AtomId id : property.atoms.ids())
        if (const Atom &atom = property.atoms[id];
            atom.kind == Atom::Kind::Depth && atom.bound >= result.depthBounds[range])
          atoms.push_back(id);
    llvm::sort(atoms);
    LetterId &id = letterOfKey[{kind, isEnd, shape, atoms}];
    if (id)
      return id;
    WordAlphabet &alphabet = result.alphabet;
    id = alphabet.letters.add({nameOf(kind, atoms, isEnd), kind});
    alphabet.atoms.add(std::move(atoms));
    alphabet.shapeOf.add(shape);
    if (kind != LetterKind::Return && !isEnd)
      alphabet.free.push_back(id);
    isTooLarge |= alphabet.letters.size() > maxLetters;
    return id;
  }

  std::string nameOf(LetterKind kind, const Atoms &atoms, bool isEnd) const {
    constexpr llvm::StringRef others[] = {"other call", "other return", "other denial"};
    std::vector<llvm::StringRef> names;
    for (AtomId id : atoms)
      names.push_back(llvm::StringRef(property.atoms[id].name).take_front(80));
    auto isDepth = [&](AtomId id) { return property.atoms[id].kind == Atom::Kind::Depth; };
    if (llvm::all_of(atoms, isDepth))
      names.insert(names.begin(), isEnd ? llvm::StringRef("end") : others[static_cast<int>(kind)]);
    return fmt::format("{}", fmt::join(names, ", "));
  }

  const Property &property;
  llvm::DenseMap<const Pattern *, Atoms> atomsOfPattern;
  Atoms endAtoms, exitAtoms;
  AtomId externalCall;
  llvm::StringMap<std::vector<uint32_t>> patternsOfName;
  std::vector<uint32_t> globPatterns;
  llvm::DenseSet<llvm::StringRef> framed;
  std::vector<std::string> globFrames;

  std::map<Signature, ClassId> classOfSignature;
  std::map<std::vector<LetterId>, ShapeId> shapeOfReturns;
  std::map<std::tuple<LetterKind, bool, ShapeId, Atoms>, LetterId> letterOfKey;
  bool isTooLarge = false;
  RuleLetters result;
};

} // namespace

llvm::Expected<RuleLetters> makeLetters(const Property &property,
                                        llvm::ArrayRef<NamedFunction> functions,
                                        llvm::ArrayRef<std::string> marks, bool addsSpelt) {
  LetterMaker maker(property);
  if (addsSpelt)
    maker.addSpeltNames();
  return maker.make(functions, marks);
}

} // namespace caretaker
