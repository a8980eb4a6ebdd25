#include "pointers/solver/Solution.h"

#include "pointers/solver/Builder.h"

namespace caretaker::pointers {

llvm::Expected<std::unique_ptr<Solution>>
solve(const Program &program, const PointerOptions &options, Limits limits, Budget &budget) {
  size_t size = 0;
  for (const Function &function : program.functions)
    size += function.body.size();
  Plan plan{.wrappers = findWrappers(program, options.tracedResults),
            .isRough = size > limits.instructionsForOnePass};
  auto solution = std::make_unique<Solution>(program, limits, budget);
  Builder(*solution, options, plan).run();

  // Until an object joins the pool, casts mix up its members, and what has flowed cannot be taken
  // back. A second pass that knows those objects beforehand is sharper, and quick.
  for (const Object &object : solution->addresses.objects)
    if (object.kind == Object::Kind::Heap && object.isPooled)
      plan.pooled.insert(object.site);
  if ((std::exchange(plan.isRough, false) || !plan.pooled.empty()) && !budget.exhausted()) {
    solution.reset();
    solution = std::make_unique<Solution>(program, limits, budget);
    Builder(*solution, options, plan).run();
    solution->usesPool = !plan.pooled.empty();
  }
  solution->graph.close();
  if (budget.exhausted())
    return budget.error("following pointers");
  return solution;
}

} // namespace caretaker::pointers
