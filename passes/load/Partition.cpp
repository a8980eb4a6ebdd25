#include "load/Partition.h"

#include "load/Linkable.h"
#include "model/Link.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

/// Each variant is checked in full, so this bounds what an ambiguous database can cost.
constexpr size_t mostVariants = 8;

size_t sharedFolders(llvm::StringRef first, llvm::StringRef second) {
  auto end = std::mismatch(first.begin(), first.end(), second.begin(), second.end()).first;
  return std::count(first.begin(), end, '/');
}

bool hasInitializers(const UnitModel &model) {
  return !model.constructors.empty() || !model.destructors.empty();
}

/// What all plans share.
struct Catalogue {
  explicit Catalogue(llvm::ArrayRef<Part> parts) : parts(parts) {
    for (size_t index = 0; index < parts.size(); ++index) {
      const UnitModel &model = parts[index].model;
      sources.push_back(displayPath(model.path(), model.directory, ""));
      for (const Symbol &symbol : model.symbols)
        if (symbol.linkage >= Linkage::Weak)
          definers[symbol.name].push_back({index, symbol.linkage});
    }
    for (auto [index, linkage] : definers.lookup("main"))
      if (linkage == Linkage::Strong && !parts[index].isOptional)
        mains.push_back(index);
  }

  /// Greater for parts that were built nearer to each other.
  std::pair<size_t, size_t> nearness(size_t first, size_t second) const {
    size_t best = 0;
    for (const std::string &one : parts[first].outputs)
      for (const std::string &other : parts[second].outputs)
        best = std::max(best, sharedFolders(one, other));
    return {best, sharedFolders(sources[first], sources[second])};
  }

  llvm::ArrayRef<Part> parts;
  std::vector<std::string> sources;
  Definers definers;
  std::vector<size_t> mains;
};

/// Grows one plan.
class Selection {
public:
  Selection(const Catalogue &catalogue, std::optional<size_t> main)
      : catalogue(catalogue), main(main), isChosen(catalogue.parts.size()) {
    if (!main)
      return;
    add(*main);
    isLinkable.emplace(catalogue.parts, catalogue.definers, catalogue.mains, *main);
  }

  bool contains(size_t part) const { return isChosen[part]; }

  bool clashes(size_t part) const {
    return sources.contains(catalogue.sources[part]) ||
           llvm::any_of(symbolsOf(part), [&](const Symbol &symbol) {
             return symbol.linkage == Linkage::Strong &&
                    defined.lookup(symbol.name) == Linkage::Strong;
           });
  }

  void add(size_t part) {
    isChosen.set(part);
    chosen.push_back(part);
    sources.insert(catalogue.sources[part]);
    for (const Symbol &symbol : symbolsOf(part))
      defined[symbol.name] = std::max(defined[symbol.name], symbol.linkage);
  }

  /// Adds what the chosen parts need, and what that needs.
  void close() {
    for (; closed < chosen.size(); ++closed)
      for (const Symbol &symbol : symbolsOf(chosen[closed]))
        if (defined[symbol.name] != Linkage::Strong)
          supply(symbol.name, main.value_or(chosen[closed]));
  }

  /// The start-up code needs `main`, which may be in an archive.
  void requireMain() {
    if (!chosen.empty() && defined["main"] == Linkage::Undefined)
      supply("main", chosen.front());
  }

  LinkPlan finish(std::optional<size_t> variant) {
    llvm::sort(chosen);
    return {main, variant, chosen};
  }

  /// Parts that could have been chosen just as well as one that was.
  llvm::SetVector<size_t> rivals;

private:
  llvm::ArrayRef<Symbol> symbolsOf(size_t part) const {
    return catalogue.parts[part].model.symbols;
  }

  /// A weak function gives way to any strong one. `int x;` gives way only to a file of mere data,
  /// since another program's code may well use the name too.
  bool isWanted(size_t part, Linkage offered, Linkage held) const {
    if (held < Linkage::Weak)
      return true;
    if (offered != Linkage::Strong || catalogue.parts[part].isOptional)
      return false;
    return held == Linkage::Weak || llvm::none_of(catalogue.parts[part].model.program.functions,
                                                  std::mem_fn(&Function::hasBody));
  }

  void supply(llvm::StringRef name, size_t user) {
    auto found = catalogue.definers.find(name);
    if (found == catalogue.definers.end())
      return;
    llvm::SmallVector<size_t> best;
    std::pair<Linkage, std::pair<size_t, size_t>> bestRank;
    for (auto [part, linkage] : found->second) {
      if (contains(part) || !isWanted(part, linkage, defined[name]) || clashes(part))
        continue;
      std::pair rank{linkage == Linkage::Weak ? Linkage::Weak : Linkage::Strong,
                     catalogue.nearness(part, user)};
      if (rank > bestRank)
        best.clear();
      if (rank >= bestRank)
        best.push_back(part);
      bestRank = std::max(rank, bestRank);
    }
    if (best.empty())
      return;
    if (best.size() > 1 && isLinkable && llvm::any_of(best, std::ref(*isLinkable)))
      llvm::erase_if(best, [&](size_t part) { return !(*isLinkable)(part); });
    add(best.front());
    // A linker takes the first member that it finds.
    for (size_t rival : llvm::drop_begin(best))
      if (!catalogue.parts[rival].isOptional)
        rivals.insert(rival);
  }

  const Catalogue &catalogue;
  std::optional<size_t> main;
  std::optional<Linkable> isLinkable;
  llvm::BitVector isChosen;
  std::vector<size_t> chosen;
  size_t closed = 0;
  llvm::StringMap<Linkage> defined;
  llvm::StringSet<> sources;
};

/// Whether a part that nothing refers to may be in this program. Among several programs, such a
/// part matters only for its constructors and destructors.
bool belongsUnasked(const Catalogue &catalogue, size_t part, std::optional<size_t> main) {
  if (catalogue.parts[part].isOptional)
    return false;
  if (catalogue.mains.size() <= 1)
    return true;
  return hasInitializers(catalogue.parts[part].model) &&
         llvm::none_of(catalogue.mains, [&](size_t other) {
           return other == part ||
                  catalogue.nearness(part, other) > catalogue.nearness(part, *main);
         });
}

void planProgram(const Catalogue &catalogue, std::optional<size_t> main,
                 std::vector<LinkPlan> &plans) {
  llvm::BitVector isCovered(catalogue.parts.size());
  llvm::SetVector<size_t> rivals;
  std::vector<size_t> unasked;
  for (size_t part = 0; part < catalogue.parts.size(); ++part)
    if (belongsUnasked(catalogue, part, main))
      unasked.push_back(part);

  auto plan = [&](std::optional<size_t> variant) {
    Selection selection(catalogue, main);
    // The parts that no plan has yet go first, so that few variants cover them all.
    for (size_t rival : rivals)
      if (!isCovered[rival] && !selection.clashes(rival))
        selection.add(rival);
    selection.close();
    for (size_t part : unasked) {
      if (selection.contains(part))
        continue;
      if (!selection.clashes(part))
        selection.add(part);
      else if (!main || hasInitializers(catalogue.parts[part].model))
        rivals.insert(part);
    }
    selection.close();
    rivals.set_union(selection.rivals);
    plans.push_back(selection.finish(variant));
    for (size_t part : plans.back().parts)
      isCovered.set(part);
  };

  size_t first = plans.size();
  plan(std::nullopt);
  for (size_t next = 0; next < rivals.size(); ++next) {
    size_t rival = rivals[next];
    if (isCovered[rival] || Selection(catalogue, main).clashes(rival))
      continue;
    if (plans.size() - first < mostVariants)
      plan(rival);
    else
      plans[first].untried.push_back(rival);
  }
}

} // namespace

std::vector<LinkPlan> partition(llvm::ArrayRef<Part> parts, bool isOneLink) {
  Catalogue catalogue(parts);
  std::optional<size_t> onlyMain;
  if (catalogue.mains.size() == 1)
    onlyMain = catalogue.mains.front();
  if (isOneLink && catalogue.mains.size() <= 1) {
    Selection selection(catalogue, onlyMain);
    for (size_t part = 0; part < parts.size(); ++part)
      if (!parts[part].isOptional && !selection.contains(part))
        selection.add(part);
    selection.requireMain();
    selection.close();
    return {selection.finish(std::nullopt)};
  }
  std::vector<LinkPlan> plans;
  if (catalogue.mains.empty())
    planProgram(catalogue, std::nullopt, plans);
  for (size_t main : catalogue.mains)
    planProgram(catalogue, main, plans);
  return plans;
}

} // namespace caretaker
