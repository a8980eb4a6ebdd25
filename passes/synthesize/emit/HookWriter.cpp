#include "synthesize/emit/HookWriter.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker::synthesis {
namespace {

using Kind = Step::Kind;
using Scope = Arguments::Scope;

/// The order in which the arena offers permissions before a call.
int rankOf(Permission::Kind kind) {
  return kind == Permission::Kind::Deny ? 1 : kind == Permission::Kind::Choose ? 2 : 0;
}

} // namespace

HookContext HookWriter::contextFor(FunctionId callee, Scope scope, std::set<Site> sites) {
  HookContext context{Arguments(index.program(), callee, scope), std::move(sites)};
  if (index.function(callee).hasBody()) {
    context.sites = {Site()};
    context.place = fmt::format("site ? site : {}", names.numberOf({callee, InstructionId()}));
  } else if (scope != Scope::Insertion) {
    context.sites.erase(Site());
  }
  return context;
}

void HookWriter::add(const std::string &signature, llvm::ArrayRef<std::string> comments,
                     const std::string &body) {
  prototypes += "\n";
  for (const std::string &comment : comments)
    prototypes += cComment(comment) + "\n";
  prototypes += signature + ";\n";
  definitions += fmt::format("\n{} {{\n{}}}\n", signature, indented(body));
}

std::vector<std::string> HookWriter::describeSites(const std::set<Site> &sites) {
  std::vector<std::string> lines;
  for (Site site : sites)
    lines.push_back(
        fmt::format("  site {} at {}", names.numberOf(site), describePlace(index.program(), site)));
  return lines;
}

llvm::Error HookWriter::define(FunctionId callee, Which which, const HookContext &context,
                               const std::string &body) {
  CARETAKER_TRY(context.arguments.check());
  if (body.empty() || context.sites.empty())
    return llvm::Error::success();
  const Function &function = index.function(callee);
  bool isBefore = which == &CallHooks::before;
  const char *when = isBefore                     ? "before"
                     : which == &CallHooks::enter ? "enter"
                     : which == &CallHooks::leave ? "leave"
                                                  : "after";
  HookCall call = context.arguments.hookCall(fmt::format("ct_{}_{}", when, names.of(callee)));
  std::vector<std::string> comments;
  bool isEarly = isBefore || which == &CallHooks::enter;
  if (function.hasBody()) {
    placement.inside(callee).hooks.*which = call;
    if (context.readsSite)
      placement.announceCallsOf(callee);
    comments.push_back(fmt::format("{} {} ({}). The site is {}.",
                                   isEarly ? "At the start of" : "At each return of", function.name,
                                   describePlace(index.program(), {callee, InstructionId()}),
                                   context.readsSite ? "what ct_caller gave at its start" : "0"));
    descriptions.push_back(fmt::format("{} {}", when, function.name));
  } else {
    for (Site site : context.sites)
      placement.around(site, callee).*which = call;
    comments = describeSites(context.sites);
    comments.insert(comments.begin(), fmt::format("{} these calls of {}:",
                                                  isEarly ? "Before" : "After", function.name));
    descriptions.push_back(fmt::format("{} {} ({} site{})", when, function.name,
                                       context.sites.size(), context.sites.size() == 1 ? "" : "s"));
  }
  add(fmt::format("{} {}(unsigned site{}{})", isBefore ? "int" : "void", call.symbol,
                  context.arguments.parameters(), isBefore ? ", ct_value *result" : ""),
      comments, (isBefore ? "(void)site, (void)result;\n" : "(void)site;\n") + body);
  return llvm::Error::success();
}

llvm::Error HookWriter::writeFrameHook(FunctionId callee, Kind kind) {
  Hook hook{kind, callee};
  bool enters = kind == Kind::Call;
  HookContext context =
      contextFor(callee, enters ? Scope::Call : Scope::Return, steps.sitesOf(hook));
  std::string body = steps.statements(hook, context);
  return define(callee, enters ? &CallHooks::enter : &CallHooks::leave, context, body);
}

llvm::Expected<std::string> HookWriter::insertion(const Permission &permission) {
  FunctionId inserted = findFunction(index.program(), permission.inserted);
  std::string &symbol = insertions[inserted];
  if (!symbol.empty())
    return symbol;
  const Function &function = index.function(inserted);
  symbol = "ct_insert_" + names.of(inserted);
  std::string target = "ct_call_" + names.of(inserted);
  std::string body = fmt::format("ct_now.site = {};\n", words.siteOfInsertion(inserted));
  if (function.hasBody()) {
    placement.inside(inserted).exportedAs = target;
    prototypes +=
        fmt::format("\n{}\nvoid {}(void);\n",
                    cComment(fmt::format("Define this to call {}.", function.name)), target);
    body += target + "();\n";
  } else {
    // The label keeps the declaration from clashing with one in a system header.
    bool hasResult = function.result.width > 0;
    definitions += fmt::format("\nextern {} {}(void) __asm__({});\n",
                               !hasResult                   ? "void"
                               : function.result.width > 32 ? "int64_t"
                                                            : "int",
                               target, quoteForC(function.name));
    HookContext context = contextFor(inserted, Scope::Insertion, {Site()});
    body = "const unsigned site = 0;\nct_value r = 0;\n" + body;
    body += steps.statements({Kind::Call, inserted}, context);
    body += fmt::format("{}{}();\n", hasResult ? "r = " : "", target);
    body += steps.statements({Kind::Return, inserted}, context) + "(void)site, (void)r;\n";
    CARETAKER_TRY(context.arguments.check());
  }
  definitions += fmt::format("\nstatic void {}(void) {{\n  int saved_errno = ct_get_errno();\n"
                             "  unsigned saved_site = ct_now.site;\n{}  ct_now.site = saved_site;\n"
                             "  ct_restore_errno(saved_errno);\n}}\n",
                             symbol, indented(body));
  return symbol;
}

std::string HookWriter::reasonFor(FunctionId callee, uint32_t permission) const {
  std::set<std::string> rules;
  for (const Intervention &one : controller.interventions)
    if (one.callee == callee && one.permission == permission)
      rules.insert(one.rules.begin(), one.rules.end());
  return quoteForC(llvm::join(rules, ", "));
}

std::string HookWriter::choice(FunctionId callee, uint32_t number, HookContext &context) {
  const Permission &permission = controller.spec->permissions[number];
  std::vector<std::string> results;
  std::vector<std::string> actions;
  for (auto [option, result] : llvm::enumerate(permission.results)) {
    results.push_back(cInteger(result));
    actions.push_back(quoteForC(describeAction(permission, index.function(callee).name, option)));
  }
  std::string text = fmt::format("static const ct_value results[] = {{{}}};\n"
                                 "static const char *const actions[] = {{{}}};\n"
                                 "unsigned option = 0;\nct_value r;\n",
                                 llvm::join(results, ", "), llvm::join(actions, ", "));
  text += steps.statements({Kind::Offer, callee, number}, context);
  text += fmt::format("if (option)\n  ct_log_choice({}, actions[option], {});\n",
                      reasonFor(callee, number), context.place);
  text += steps.statements({Kind::Decide, callee, number}, context);
  text += "r = results[option];\n";
  text += steps.statements({Kind::Call, callee}, context);
  text += steps.statements({Kind::Return, callee}, context);
  return text + "*result = r;\n";
}

llvm::Expected<std::string> HookWriter::decision(FunctionId callee, uint32_t number,
                                                 HookContext &context) {
  const Permission &permission = controller.spec->permissions[number];
  std::string asks = steps.statements({Kind::Offer, callee, number}, context);
  std::string decides = steps.statements({Kind::Decide, callee, number}, context);
  if (asks.empty())
    return decides.empty() ? "" : "const unsigned option = 0;\n(void)option;\n" + decides;

  std::string action;
  if (permission.kind == Permission::Kind::Deny) {
    action = steps.statements({Kind::Denied, callee}, context);
    if (!permission.errnoValue.empty())
      action += fmt::format("CT_SET_ERRNO({});\n", permission.errnoValue);
    action += fmt::format("*result = {};\nreturn 1;\n",
                          cInteger(permission.results.empty() ? 0 : permission.results.front()));
  } else {
    CARETAKER_TAKE(action, insertion(permission));
    action += "();\n";
  }
  return fmt::format("unsigned option = 0;\n{}if (CT_RARELY(option))\n"
                     "  option = ct_step_in({}, {}, {});\n{}if (option) {{\n{}}}\n",
                     asks, reasonFor(callee, number),
                     quoteForC(describeAction(permission, index.function(callee).name, 1)),
                     context.place, decides, indented(action));
}

llvm::Expected<bool> HookWriter::writeDecisions(FunctionId callee, bool isAfter) {
  const Function &function = index.function(callee);
  llvm::ArrayRef<Permission> permissions = controller.spec->permissions;
  std::vector<uint32_t> numbers;
  std::set<Site> sites;
  for (auto [number, permission] : llvm::enumerate(permissions)) {
    if (controller.isMonitor || !permission.pattern.matchesName(function.name))
      continue;
    // A chosen call skips the hooks around the real one, so its `before` hook inserts afterwards.
    if ((permission.kind == Permission::Kind::InsertAfter) != isAfter)
      continue;
    numbers.push_back(number);
    for (Kind kind : {Kind::Offer, Kind::Decide})
      sites.merge(steps.sitesOf({kind, callee, static_cast<uint32_t>(number)}));
    if (permission.kind == Permission::Kind::Choose)
      sites.merge(placement.callsOf(callee));
  }
  llvm::sort(numbers, [&](uint32_t left, uint32_t right) {
    return std::pair(rankOf(permissions[left].kind), left) <
           std::pair(rankOf(permissions[right].kind), right);
  });

  HookContext context = contextFor(callee, isAfter ? Scope::Return : Scope::Call, std::move(sites));
  auto guarded = [&](const Permission &permission, const std::string &text) {
    if (text.empty())
      return text;
    std::string test = context.arguments.test(permission.pattern);
    return fmt::format("{}{{\n{}}}\n", test == "1" ? "" : fmt::format("if ({}) ", test),
                       indented(text));
  };
  std::string body;
  bool isAlwaysReplaced = false;
  for (uint32_t number : numbers) {
    const Permission &permission = permissions[number];
    std::string text;
    if (permission.kind != Permission::Kind::Choose) {
      CARETAKER_TAKE(text, decision(callee, number, context));
    } else if (!isAlwaysReplaced) {
      text = choice(callee, number, context);
      for (auto [later, after] : llvm::enumerate(permissions)) {
        if (after.kind == Permission::Kind::InsertAfter &&
            after.pattern.matchesName(function.name)) {
          CARETAKER_TAKE(std::string inserts, decision(callee, later, context));
          text += guarded(after, inserts);
        }
      }
      text += "return 1;\n";
      isAlwaysReplaced = !permission.pattern.condition;
    }
    body += guarded(permission, text);
  }
  if (!body.empty() && !isAfter && !isAlwaysReplaced)
    body += "return 0;\n";
  CARETAKER_TRY(define(callee, isAfter ? &CallHooks::after : &CallHooks::before, context, body));
  if (isAlwaysReplaced && !function.hasBody()) {
    placement.replacedFunctions.insert(function.name);
    for (Site site : context.sites)
      placement.around(site, callee).isAlwaysReplaced = true;
  }
  return isAlwaysReplaced;
}

llvm::Error HookWriter::writeCallee(FunctionId callee) {
  CARETAKER_TAKE(bool isAlwaysReplaced, writeDecisions(callee, false));
  if (isAlwaysReplaced)
    return llvm::Error::success();
  CARETAKER_TRY(writeFrameHook(callee, Kind::Call));
  CARETAKER_TRY(writeFrameHook(callee, Kind::Return));
  return writeDecisions(callee, true).takeError();
}

void HookWriter::writeMark(const Hook &hook) {
  HookContext context{Arguments(index.program(), FunctionId(), Scope::Call), steps.sitesOf(hook)};
  std::string symbol = "ct_mark_" + names.fresh(hook.mark);
  for (Site site : context.sites)
    placement.at(site).mark = symbol;
  std::vector<std::string> comments = describeSites(context.sites);
  comments.insert(comments.begin(), fmt::format("At these calls of ct_mark(\"{}\"):", hook.mark));
  add(fmt::format("void {}(unsigned site)", symbol), comments,
      "(void)site;\n" + steps.statements(hook, context));
  descriptions.push_back("mark " + hook.mark);
}

void HookWriter::writeBeginHooks() {
  for (const Words::BeginHook &hook : words.placeHooks()) {
    const std::string &name = index.function(hook.function).name;
    add(fmt::format("int {}(void)", hook.symbol),
        {fmt::format(
            "First of all in {}. At each return, last of all, give the result to ct_finish.",
            name)},
        hook.body);
    descriptions.push_back("begin " + name);
  }
}

void HookWriter::writeJumps(bool hasWords) {
  bool isNeeded = hasWords || !steps.sitesOf({Kind::Land}).empty();
  for (const Machine &machine : controller.machines)
    isNeeded |= machine.seesJumps &&
                (machine.form != StackForm::None || steps.depthCount() > 0 || steps.keepsFrames());
  HookContext context{Arguments(index.program(), FunctionId(), Scope::Call), {}};
  for (FunctionId function : index.reachable())
    for (InstructionId call : index.setJumps(function))
      context.sites.insert({function, call});
  if (!isNeeded || context.sites.empty())
    return;
  for (Site site : context.sites)
    placement.at(site).isSetJump = true;
  std::vector<std::string> comments = describeSites(context.sites);
  comments.insert(comments.begin(), "When setjmp returns other than 0 here, with what ct_setjmp "
                                    "saved before it:");
  add("void ct_landed(unsigned site, const struct ct_jump *jump)", comments,
      "ct_unwind(jump, site);\n" + steps.statements({Kind::Land}, context));
  descriptions.push_back(fmt::format("setjmp ({} site{})", context.sites.size(),
                                     context.sites.size() == 1 ? "" : "s"));
}

llvm::Error HookWriter::writeAll() {
  std::set<FunctionId> callees;
  for (const Hook &hook : steps.hooks()) {
    if (hook.callee)
      callees.insert(hook.callee);
    if (hook.kind == Kind::Mark)
      writeMark(hook);
  }
  for (const Permission &permission : controller.spec->permissions)
    if (permission.kind == Permission::Kind::Choose && !controller.isMonitor)
      for (FunctionId id : index.program().functions.ids())
        if (permission.pattern.matchesName(index.function(id).name))
          callees.insert(id);
  for (FunctionId callee : callees)
    CARETAKER_TRY(writeCallee(callee));

  // A report should name the call, which a hook inside the callee does not know by itself.
  for (const Machine &machine : controller.machines) {
    if (machine.role == Machine::Role::Controls)
      continue;
    for (auto [site, callee] : machine.alarmSites) {
      placement.inside(callee).asksCaller = true;
      placement.at(site).announces = names.numberOf(site);
    }
  }
  CARETAKER_TRY(words.placeEntries());
  writeJumps(words.hasEntries());
  writeBeginHooks();
  return llvm::Error::success();
}

} // namespace caretaker::synthesis
