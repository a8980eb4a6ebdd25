#include "abstract/arena/ProgramMachine.h"
#include "abstract/data/Frames.h"

namespace caretaker {

bool ProgramMachine::sharesCallbacks(Site site) const {
  // An object that a callback makes belongs to one site.
  return question.sharesCallbacks && question.instance.birth.cause != Cause::Callback &&
         pointers.callsBackAnything(site);
}

const ProgramMachine::Callbacks &ProgramMachine::callbacksOf(const Invocation &call) {
  static const Callbacks none;
  if (call.cause != Cause::Instruction || (call.callee && index.function(call.callee).hasBody()) ||
      pointers.callbacks(call.site).empty())
    return none;
  if (!sharedSite && sharesCallbacks(call.site))
    sharedSite = call.site;
  auto [entry, isNew] =
      callbacksAt.try_emplace(sharesCallbacks(call.site) ? sharedSite : call.site);
  Callbacks &callbacks = entry->second;
  if (!isNew)
    return callbacks;
  bool isOpen = pointers.callsBackAnything(call.site);
  for (FunctionId id : pointers.callbacks(call.site))
    if (sliced.observes({call.site, id, Cause::Callback}) ||
        (sliced.enters(id) && !(isOpen && sliced.isRelay(id))))
      callbacks.followed.push_back(id);
    else
      callbacks.endings |= index.endings(id).abnormal();
  return callbacks;
}

/// Those near a letter are kept even if they are covered, since a finding may need their arguments.
llvm::ArrayRef<FunctionId> ProgramMachine::calleesBesideOutside(Site site) {
  auto [entry, isNew] = keptCallees.try_emplace(site);
  if (isNew)
    llvm::copy_if(pointers.callees(site), std::back_inserter(entry->second),
                  [&](FunctionId callee) {
                    return !sliced.isCoveredByOutside({site, callee}) ||
                           (sliced.enters(callee) && !farCalls.isFar(callee));
                  });
  return entry->second;
}

Data ProgramMachine::withoutWritesOf(Site call, Data data) const {
  llvm::erase_if(data.cells,
                 [&](const Cell &cell) { return pointers.mayWrite(call, cell.region); });
  return data;
}

void ProgramMachine::callBack(Control resume, const Data &data) {
  for (FunctionId id : callbacksOf(resume.call).followed)
    invoke({resume.call.site, id, Cause::Callback}, resume, data);
}

void ProgramMachine::stayInside(Control control, const Data &data) {
  const Invocation &call = control.call;
  if (!callbacksOf(call).followed.empty()) {
    if (sharesCallbacks(call.site))
      goOutside(control, withoutWritesOf(call.site, data));
    else
      callBack(control, withoutWritesOf(call.site, data));
  }
  work(call, true, data, [&](Draft &&passed) { emit(std::move(passed), {Phase::Leaving, call}); });
}

void ProgramMachine::goOutside(Control inside, Data data) {
  unsigned level = levelOf(sharedSite.function);
  // Every recursion through unknown code comes by here.
  auto widen = [&](Data &passed, TermId value, uint32_t, const Cell *cell) {
    return widening.widen(passed, value, sharedSite, widening.placeOf(*cell), level);
  };
  Data passed = enterFrame(
      terms, data, {},
      {[](const Cell &) { return true; }, [](const Cell &) { return false; }, widen, false, level});
  SymbolId symbol = frames.intern(
      {{}, controls.intern(inside), keep(std::move(data), inside.call.site.function), true});
  emit({{}, std::move(passed)}, at(Phase::Outside, sharedSite), symbol);
}

void ProgramMachine::stayOutside(Control control, const Data &data) {
  // What each callback has left in memory is forgotten first, so few states have all these moves.
  if (Data later = withoutWritesOf(sharedSite, data); later.cells.size() != data.cells.size())
    return emit({{}, std::move(later)}, control);
  callBack(control, data);
  emit({{}, data}, {Phase::Leaving});
}

} // namespace caretaker
