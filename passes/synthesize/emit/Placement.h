#pragma once

#include "abstract/ProgramIndex.h"
#include "controller/Manifest.h"
#include "synthesize/emit/Names.h"

#include <set>

namespace caretaker::synthesis {

/// Collects where hooks go, and turns that into a manifest.
class Placement {
public:
  Placement(const ProgramIndex &index, Names &names) : index(index), names(names) {}

  FunctionHooks &inside(FunctionId function) { return functions[function]; }
  SiteHooks &at(Site site);
  /// The hooks around the site's calls of a body-less function.
  CallHooks &around(Site site, FunctionId callee);
  /// Has every call of the function say where it comes from.
  void announceCallsOf(FunctionId function);
  /// Every instruction that may call the function, even in code that no entry reaches.
  std::set<Site> callsOf(FunctionId callee) const;
  /// The functions that have a hook, or may call one that has.
  std::set<FunctionId> functionsReachingHooks() const;

  /// Without the controller's own marker.
  Manifest manifest() const;
  /// A line for each site that has to call `ct_calling`.
  std::vector<std::string> describeAnnouncements() const;

  std::set<std::string> replacedFunctions;

private:
  const ProgramIndex &index;
  Names &names;
  std::map<FunctionId, FunctionHooks> functions;
  std::map<Site, SiteHooks> sites;
};

} // namespace caretaker::synthesis
