#include "verify/replay/Scene.h"

namespace caretaker {

Scene::Scene(const RunPath &path, uint32_t framesAround) {
  auto eventAt = [&](size_t number) -> const Event & { return path.events[EventId(number)]; };
  llvm::SmallVector<EventId, 2> calls;
  for (const Event &event : llvm::reverse(path.events))
    if (event.step.objectSlots && calls.size() < 2 && !llvm::is_contained(calls, event.start))
      calls.push_back(event.start);
  if (calls.empty())
    calls.push_back(EventId(path.events.size() - 1));

  first = firstCall = calls.back().index();
  last = calls.front().index();
  depth = std::max(eventAt(first).depth, eventAt(last).depth);
  uint32_t outer = std::min(eventAt(first).depth, eventAt(last).depth);
  while (first > 0 && eventAt(first - 1).depth + framesAround > outer)
    --first;
  while (last + 1 < path.events.size() && eventAt(last + 1).depth + framesAround > outer)
    ++last;
}

} // namespace caretaker
