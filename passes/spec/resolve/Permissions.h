#pragma once

#include "spec/resolve/Events.h"

namespace caretaker {

/// One permission for each alternative of the line's pattern or event.
std::vector<Permission> resolvePermission(const PermissionSyntax &syntax, Names &names,
                                          EventResolver &events);

} // namespace caretaker
