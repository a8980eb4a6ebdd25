#include "model/Print.h"
#include "pointers/Analysis.h"
#include "pointers/Interpreter.h"
#include "pointers/RandomProgram.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {

std::string nameOf(Site site) {
  return " f" + std::to_string(site.function.index()) + "%" +
         std::to_string(site.instruction.index());
}

Operand valueOf(Site site) { return {Operand::Kind::Register, 64, site.instruction.index()}; }

/// The first thing that the run did and the analysis denies, or "".
std::string contradiction(const Pointers &pointers, Observations seen) {
  for (auto [site, callee] : seen.calls)
    if (!llvm::is_contained(pointers.callees(site), callee))
      return "callee of" + nameOf(site);
  for (auto [global, offset] : seen.writtenGlobals)
    if (pointers.isNeverWritten(global, offset, 8))
      return "write of global " + std::to_string(global.index());
  for (const auto &[place, sites] : seen.holders)
    for (Site first : sites) {
      std::vector<LocationId> targets = pointers.targets(first.function, valueOf(first));
      for (Site second : sites)
        if (llvm::none_of(targets, [&](LocationId target) {
              return pointers.mayPointTo(second.function, valueOf(second), target);
            }))
          return "equal values" + nameOf(first) + nameOf(second);
    }
  for (const auto &[place, sites] : seen.accesses)
    for (Site access : sites) {
      RegionId region = pointers.regionOf(access);
      for (Site other : sites)
        if (!pointers.mayOverlap(region, pointers.regionOf(other)))
          return "overlap" + nameOf(access) + nameOf(other);
      for (Site writer : seen.writers[place])
        if (!pointers.mayWrite(writer, region))
          return "write" + nameOf(access) + " by" + nameOf(writer);
      for (FunctionId reader : seen.readers[place])
        if (!pointers.mayRead(reader, region))
          return "read" + nameOf(access) + " by f" + std::to_string(reader.index());
    }
  return "";
}

enum class Extra : uint8_t { None, TracedResults, UnknownCode };

void compareWithRuns(pointers::Limits limits, Extra extra = Extra::None) {
  size_t places = 0;
  for (unsigned seed = 0; seed < 1000; ++seed) {
    std::mt19937 random(seed);
    Program program = randomProgram(random, extra == Extra::UnknownCode);
    PointerOptions options{.entries = {known::main}};
    if (extra == Extra::TracedResults)
      options.tracedResults = {known::malloc};
    Budget budget;
    std::unique_ptr<Pointers> pointers =
        llvm::cantFail(pointers::analyse(program, options, limits, budget));
    bool assumesTypes = llvm::any_of(pointers->assumptions(), [](llvm::StringRef sentence) {
      return sentence.contains("struct member");
    });
    Observations seen = interpret(program, assumesTypes, random);
    places += seen.accesses.size();
    std::string fault = contradiction(*pointers, std::move(seen));
    if (!fault.empty())
      print(program, llvm::errs());
    ASSERT_EQ(fault, "") << "seed " << seed;
  }
  EXPECT_GT(places, 2000U) << "the runs do too little";
}

TEST(PointerSoundness, OffsetsCoverRunsThatIgnoreTypes) { compareWithRuns({}); }
TEST(PointerSoundness, ThePoolCoversRunsThatObeyTypes) { compareWithRuns({1, 4}); }
TEST(PointerSoundness, MergedAndExactMemoryMix) { compareWithRuns({6, 30}); }
TEST(PointerSoundness, ARoughFirstPassLosesNothing) {
  compareWithRuns({.instructionsForOnePass = 0});
  compareWithRuns({3, 10, 2, 0}, Extra::UnknownCode);
}
TEST(PointerSoundness, TracedResultsKeepTheirContents) {
  compareWithRuns({3, 10}, Extra::TracedResults);
}
TEST(PointerSoundness, OutsideMemoryCoversWhatHasEscaped) {
  compareWithRuns({}, Extra::UnknownCode);
}
TEST(PointerSoundness, OutsideMemoryCoversAPoolThatHasEscaped) {
  compareWithRuns({1, 4, 1}, Extra::UnknownCode);
  compareWithRuns({3, 10, 2}, Extra::UnknownCode);
}

} // namespace
} // namespace caretaker
