#pragma once

#include "model/Model.h"
#include "spec/Spec.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringSet.h>

#include <map>

namespace caretaker::synthesis {

/// What generated code calls the program's functions and sites.
class Names {
public:
  explicit Names(const Program &program) : program(program) {}

  /// Part of an identifier, and different for static functions of one name.
  const std::string &of(FunctionId function);
  /// Likewise, for anything else.
  std::string fresh(llvm::StringRef wanted);
  /// From 1 up, in the order asked; 0 for none. A site with no instruction is the function itself.
  unsigned numberOf(Site site);
  /// The initializers of `ct_places`, one for each number so far.
  std::vector<std::string> places() const;

private:
  const Program &program;
  std::map<FunctionId, std::string> functions;
  llvm::StringSet<> taken;
  llvm::DenseMap<Site, unsigned> numbers;
  std::vector<Site> sites;
};

/// "file:line:column".
std::string describePlace(const Program &program, Site site);
/// What using the permission does: "deny fopen", "choose 2 for pick".
std::string describeAction(const Permission &permission, llvm::StringRef callee, uint32_t option);

} // namespace caretaker::synthesis
