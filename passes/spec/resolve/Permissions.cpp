#include "spec/resolve/Permissions.h"

#include "spec/resolve/Constants.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// Each choice is a move of the game.
constexpr size_t maxChoices = 1024;

std::vector<int64_t> resultsOf(const PermissionSyntax &syntax, Names &names,
                               ValueResolver &values) {
  std::vector<int64_t> results;
  for (const auto &[from, to] : syntax.results) {
    int64_t first = values.integer(from), last = values.integer(to);
    if (first > last)
      names.fail(from.token, "the range is empty");
    for (int64_t value = first; !names.failed(); ++value) {
      if (!llvm::is_contained(results, value))
        results.push_back(value);
      if (results.size() > maxChoices)
        names.fail(from.token, fmt::format("more than {} choices", maxChoices));
      if (value == last)
        break;
    }
  }
  return results;
}

} // namespace

std::vector<Permission> resolvePermission(const PermissionSyntax &syntax, Names &names,
                                          EventResolver &events) {
  Environment nothing;
  ValueResolver values(names, nothing);
  Permission common{syntax.kind};
  common.results = resultsOf(syntax, names, values);
  if (const std::optional<ValueSyntax> &code = syntax.errnoValue)
    common.errnoValue =
        isErrnoName(code->token) ? code->token.str() : std::to_string(values.integer(*code));
  common.inserted = syntax.inserted;
  common.place = names.files().placeOf(syntax.token);

  bool isAfter = syntax.kind == Permission::Kind::InsertAfter;
  std::vector<Permission> permissions;
  for (Pattern &pattern : events.patternsOf(syntax.pattern, nothing, false)) {
    if (pattern.kind != (isAfter ? PatternKind::Return : PatternKind::Call) ||
        syntax.pattern.kind == FormulaSyntax::Kind::In)
      names.fail(syntax.pattern.token,
                 fmt::format("expected a '{}' pattern here", isAfter ? "return" : "call"));
    if (!names.grow(syntax.token, common.results.size()))
      break;
    permissions.emplace_back(common).pattern = std::move(pattern);
  }
  return permissions;
}

} // namespace caretaker
