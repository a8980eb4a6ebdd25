#include "synthesize/emit/Names.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"

namespace caretaker::synthesis {
namespace {

SourceLocation locationOf(const Program &program, Site site) {
  const Function &function = program.functions[site.function];
  return site.instruction ? function.body[site.instruction].location : function.location;
}

} // namespace

std::string Names::fresh(llvm::StringRef wanted) {
  std::string stem = cIdentifierPart(wanted);
  std::string name = stem;
  for (unsigned copy = 2; !taken.insert(name).second; ++copy)
    name = fmt::format("{}_{}", stem, copy);
  return name;
}

const std::string &Names::of(FunctionId function) {
  std::string &name = functions[function];
  if (name.empty())
    name = fresh(program.functions[function].name);
  return name;
}

unsigned Names::numberOf(Site site) {
  if (!site)
    return 0;
  auto [at, isNew] = numbers.try_emplace(site, sites.size() + 1);
  if (isNew)
    sites.push_back(site);
  return at->second;
}

std::vector<std::string> Names::places() const {
  std::vector<std::string> lines{R"({"", 0, 0, ""})"};
  for (Site site : sites) {
    SourceLocation at = locationOf(program, site);
    lines.push_back(fmt::format("{{{}, {}, {}, {}}}",
                                quoteForC(at.file ? program.files[at.file] : ""), at.line,
                                at.column, quoteForC(program.functions[site.function].name)));
  }
  return lines;
}

std::string describePlace(const Program &program, Site site) {
  SourceLocation at = locationOf(program, site);
  std::string place = fmt::format("{}:{}", at.file ? program.files[at.file] : "?", at.line);
  return at.column ? fmt::format("{}:{}", place, at.column) : place;
}

std::string describeAction(const Permission &permission, llvm::StringRef callee, uint32_t option) {
  switch (permission.kind) {
  case Permission::Kind::Deny: return fmt::format("deny {}", callee);
  case Permission::Kind::Choose:
    return fmt::format("choose {} for {}", permission.results[option], callee);
  case Permission::Kind::InsertBefore:
    return fmt::format("insert {} before {}", permission.inserted, callee);
  case Permission::Kind::InsertAfter: break;
  }
  return fmt::format("insert {} after {}", permission.inserted, callee);
}

} // namespace caretaker::synthesis
