#include "synthesize/emit/Emit.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"
#include "synthesize/emit/HookWriter.h"
#include "synthesize/emit/Summary.h"

#include <llvm/Support/xxhash.h>

namespace caretaker::synthesis {
namespace {

constexpr const char *headerText =
    R"(/* The hooks of a controller that `caretaker synth` wrote. `caretaker cc --weave` places them; to do
   so by hand, call each where its comment says. Around a call the order is

     if (!ct_before_F(site, ..., &result)) {{
       ct_enter_F(site, ...);
       result = F(...);
       ct_leave_F(site, ...);
       ct_after_F(site, ...);
     }}

   without those that are not declared below. aN is argument N, counting from 0; r is the result;
   count is the number of arguments. */
#ifndef CT_CONTROLLER_H
#define CT_CONTROLLER_H

#include "caretaker.h"

#ifdef __cplusplus
extern "C" {{
#endif

/* Call ct_setjmp before each setjmp that is listed for ct_landed, with a local of that function. */
struct ct_jump {{
  size_t saved[{jumpWords}];
}};
void ct_setjmp(struct ct_jump *jump);

/* Ends the word that a ct_begin hook started, if it did. */
void ct_finish(int began);
/* Ends the word of `main`, in a freestanding program. A hosted one does so when it exits. */
void ct_exit(void);

/* ct_calling before a call tells the callee's ct_caller which site it is. After a call through a
   pointer, call it again with 0. */
{announcements}void ct_calling(unsigned site);
unsigned ct_caller(void);
{prototypes}
#ifdef __cplusplus
}}
#endif
#endif
)";

constexpr const char *sourceText =
    R"(/* Written by `caretaker synth`; summary.txt says what it does. An entry of a row is
   {{next state, symbol to push, output}}, and a row has an entry for each state. */
#include "ct_platform.h"

#include "controller.h"

{configuration}#define CT_PLACES {placeCount}

#include "ct_runtime.h"

static const struct ct_place ct_places[CT_PLACES] = {{
{places}}};

{tables}{definitions})";

/// A woven file uses the controller's marker, which uses those of all files.
std::string markers(const Manifest &manifest) {
  std::set<std::string> units;
  for (const UnitHooks &unit : manifest.units)
    units.insert(unit.marker);
  std::string declarations;
  std::string uses;
  for (const std::string &unit : units) {
    declarations += fmt::format("extern const char {} CT_WOVEN_FILE;\n", unit);
    uses += fmt::format("  &{},\n", unit);
  }
  return fmt::format(
      "\n/* With these the link fails if a file is not woven, or is woven for another "
      "controller. */\n#ifdef CT_WOVEN\n#ifdef CT_WOVEN_FILE\n{}#endif\n"
      "__attribute__((used, retain)) const void *const {}[] = {{\n"
      "#ifdef CT_WOVEN_FILE\n{}#endif\n  0}};\n#endif\n",
      declarations, manifest.marker, uses);
}

} // namespace

llvm::Expected<ControllerFiles> emitController(const Controller &controller) {
  Names names(controller.index->program());
  StepWriter steps(controller, names);
  Placement placement(*controller.index, names);
  HookWriter hooks(controller, names, steps, placement);
  CARETAKER_TRY(steps.schedules().checkInsertions());
  CARETAKER_TRY(hooks.writeAll());

  ControllerFiles files;
  files.manifest = placement.manifest();
  // As ct_setjmp lays them out: the level, the count of frames, the heights, the depths.
  files.manifest.jumpWords = 2 + controller.machines.size() + steps.depthCount();
  std::string announcements;
  for (const std::string &line : placement.describeAnnouncements())
    announcements += cComment("  " + line) + "\n";
  files.header = fmt::format(headerText, fmt::arg("jumpWords", files.manifest.jumpWords),
                             fmt::arg("announcements", announcements),
                             fmt::arg("prototypes", hooks.prototypes));

  size_t maxOption = 1;
  for (const Permission &permission : controller.spec->permissions)
    maxOption = std::max(maxOption, permission.results.size());
  std::vector<std::string> places = names.places();
  std::string placeLines;
  for (auto [number, place] : llvm::enumerate(places))
    placeLines += fmt::format("  /* {} */ {},\n", number, place);
  files.source = fmt::format(sourceText, fmt::arg("configuration", steps.configuration(maxOption)),
                             fmt::arg("placeCount", places.size()), fmt::arg("places", placeLines),
                             fmt::arg("tables", steps.schedules().tables() + steps.tables()),
                             fmt::arg("definitions", hooks.definitions));
  files.manifest.marker = fmt::format(
      "ct_controller_{:016x}", llvm::xxh3_64bits(files.source + printManifest(files.manifest)));
  files.source += markers(files.manifest);
  files.summary = summarize(controller, hooks.descriptions);
  return files;
}

} // namespace caretaker::synthesis
