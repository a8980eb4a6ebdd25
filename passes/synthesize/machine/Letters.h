#pragma once

#include "synthesize/machine/Machine.h"
#include "synthesize/machine/Recording.h"

namespace caretaker::synthesis {

/// One way in which a hook can run: all that a transducer reads in one step.
struct HookLetter {
  Hook hook;
  /// As `Table::dispatch` takes them.
  std::vector<uint32_t> inputs;
  uint32_t group = 0;
  bool namesObject = false;
  bool isBirth = false;
};

/// The letters that one hook would read in one place, with those of the frame's other end.
struct HookGroup {
  Hook hook;
  /// None for a hook inside a function's body.
  Site site;
  /// Whether its letters are in the word of a rule or assumption.
  bool isWatched = false;
};

/// Turns the labels of a game into the letters that hooks read.
class HookLetters {
public:
  explicit HookLetters(const Recording &recording) : recording(recording) { sites.intern(Site()); }

  /// The letter of an edge. For a Decide, `asks` gives that of its Offer.
  uint32_t letterOf(const Recording::Edge &edge, bool asks);
  /// An Unwind shares one letter with all frames, but belongs to the group of its own.
  uint32_t groupOf(LabelId label);
  /// The patterns that the last inputs of the hook test.
  std::vector<const Pattern *> testsOf(const Hook &hook) const;

  std::vector<HookLetter> letters;
  std::vector<HookGroup> groups;
  Interner<Id<struct SiteNumberTag>, Site> sites;

private:
  Hook hookOf(const Step &step) const;
  /// Calls `visit` for each test of the hook, with whether it matches in `step`.
  void visitTests(const Hook &hook, const Step &step,
                  llvm::function_ref<void(const Pattern *, bool)> visit) const;

  const Recording &recording;
  llvm::DenseMap<std::pair<LabelId, LabelId>, uint32_t> letterOfLabels;
  llvm::DenseMap<LabelId, uint32_t> groupOfLabel;
  std::map<std::pair<Hook, std::vector<uint32_t>>, uint32_t> letterIndex;
  std::map<std::pair<Hook, Site>, uint32_t> groupIndex;
};

} // namespace caretaker::synthesis
