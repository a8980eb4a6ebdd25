#include "verify/Variants.h"

#include "abstract/Entries.h"
#include "pointers/Prelude.h"

namespace caretaker {
namespace {

/// Pairs the ids of two programs one to one, and lists the pairs as they are made.
template <class Key> class Pairing {
public:
  /// Returns `ours`, the number that stands for `theirs` from now on.
  Key pair(Key ours, Key theirs) {
    if (!ours || !theirs) {
      isOneToOne &= ours == theirs;
    } else if (auto [entry, isNew] = partnerOfTheirs.try_emplace(theirs, ours); isNew) {
      isOneToOne &= paired.insert(ours).second;
      pairs.emplace_back(ours, theirs);
    } else {
      isOneToOne &= entry->second == ours;
    }
    return ours;
  }
  void pair(llvm::ArrayRef<Key> ours, llvm::ArrayRef<Key> theirs) {
    isOneToOne &= ours.size() == theirs.size();
    for (auto [our, their] : llvm::zip(ours, theirs))
      pair(our, their);
  }

  /// Tests the pairs that are new since the last call, and those that testing makes.
  bool allMatch(llvm::function_ref<bool(Key, Key)> matches) {
    while (isOneToOne && !isSettled())
      if (auto [ours, theirs] = pairs[tested++]; !matches(ours, theirs))
        return false;
    return isOneToOne;
  }
  bool isSettled() const { return tested == pairs.size(); }

private:
  llvm::DenseMap<Key, Key> partnerOfTheirs;
  llvm::DenseSet<Key> paired;
  std::vector<std::pair<Key, Key>> pairs;
  size_t tested = 0;
  bool isOneToOne = true;
};

template <class Key, class Entity, class Test>
std::vector<Key> idsWhere(const IdVector<Key, Entity> &entities, Test test) {
  std::vector<Key> ids;
  llvm::copy_if(entities.ids(), std::back_inserter(ids),
                [&](Key id) { return test(entities[id]); });
  return ids;
}

/// Walks both programs in step. Each part of the variant gets the other's numbers, so that whole
/// parts can be compared.
class VariantComparison {
public:
  VariantComparison(const Program &program, Program &variant)
      : program(program), variant(variant) {}

  bool run(llvm::ArrayRef<Entry> entries, llvm::ArrayRef<Entry> variantEntries) {
    if (program.pointerWidth != variant.pointerWidth ||
        program.missingFiles != variant.missingFiles || entries.size() != variantEntries.size())
      return false;
    for (auto [ours, theirs] : llvm::zip(entries, variantEntries))
      functions.pair(ours.function, theirs.function);
    functions.pair(program.constructors, variant.constructors);
    functions.pair(program.destructors, variant.destructors);
    auto isRetained = [](const auto &entity) { return entity.isRetained; };
    functions.pair(idsWhere(program.functions, isRetained),
                   idsWhere(variant.functions, isRetained));
    globals.pair(idsWhere(program.globals, isRetained), idsWhere(variant.globals, isRetained));
    if (!allMatch())
      return false;

    bool hasMain =
        llvm::any_of(entries, [](Entry entry) { return entry.kind == Entry::Kind::Main; });
    if (hasMain && !runsUnknownCode && program.missingFiles.empty())
      return true;
    auto isOpenToOutside = [](const Global &global) {
      return global.isDefined && !global.isStatic;
    };
    globals.pair(idsWhere(program.globals, isOpenToOutside),
                 idsWhere(variant.globals, isOpenToOutside));
    return allMatch();
  }

private:
  bool allMatch() {
    auto matches = [&](auto ours, auto theirs) { return match(ours, theirs); };
    do
      if (!functions.allMatch(matches) || !globals.allMatch(matches))
        return false;
    while (!functions.isSettled());
    return records.allMatch(matches) && files.allMatch(matches);
  }

  void renumber(Operand ours, Operand &theirs) {
    if (ours.kind != theirs.kind)
      return;
    if (ours.kind == Operand::Kind::Function)
      theirs.index = functions.pair(ours.function(), theirs.function()).index();
    else if (ours.kind == Operand::Kind::Global)
      theirs.index = globals.pair(ours.global(), theirs.global()).index();
  }

  bool match(FunctionId ourId, FunctionId theirId) {
    const Function &ours = program.functions[ourId];
    Function &theirs = variant.functions[theirId];
    runsUnknownCode |= pointers::isOfAnotherFile(ours);
    theirs.unit = ours.unit;
    theirs.location = ours.location;
    for (auto [our, their] : llvm::zip(ours.body, theirs.body)) {
      their.record = records.pair(our.record, their.record);
      their.location.file = files.pair(our.location.file, their.location.file);
    }
    for (auto [our, their] : llvm::zip(ours.operandPool, theirs.operandPool))
      renumber(our, their);
    return ours == theirs;
  }

  bool match(GlobalId ourId, GlobalId theirId) {
    const Global &ours = program.globals[ourId];
    Global &theirs = variant.globals[theirId];
    theirs.location = ours.location;
    theirs.record = records.pair(ours.record, theirs.record);
    for (auto [our, their] : llvm::zip(ours.addresses, theirs.addresses))
      renumber(our.value, their.value);
    return ours == theirs;
  }

  bool match(RecordId ourId, RecordId theirId) {
    const Record &ours = program.records[ourId];
    Record &theirs = variant.records[theirId];
    for (auto [our, their] : llvm::zip(ours.members, theirs.members))
      their.record = records.pair(our.record, their.record);
    return ours == theirs;
  }

  bool match(FileId ours, FileId theirs) const {
    return program.files[ours] == variant.files[theirs];
  }

  const Program &program;
  Program &variant;
  Pairing<FunctionId> functions;
  Pairing<GlobalId> globals;
  Pairing<RecordId> records;
  Pairing<FileId> files;
  bool runsUnknownCode = false;
};

} // namespace

bool runAlike(const Program &program, Program variant, const Spec &spec,
              llvm::ArrayRef<std::string> entries) {
  auto entriesOf = [&](const Program &each) {
    return llvm::expectedToStdOptional(chooseEntries(each, spec, entries, /*isPartial=*/false));
  };
  std::optional<std::vector<Entry>> ours = entriesOf(program), theirs = entriesOf(variant);
  return ours && theirs && VariantComparison(program, variant).run(*ours, *theirs);
}

} // namespace caretaker
