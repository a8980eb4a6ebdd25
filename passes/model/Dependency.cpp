#include "model/Dependency.h"

#include "model/Bytes.h"
#include "support/Diagnostic.h"

namespace caretaker {
namespace {

template <class Bytes, class List> void transfer(Bytes &bytes, List &dependencies) {
  bytes.list(dependencies, [&](auto &dependency) {
    bytes.text(dependency.path);
    bytes.flags(dependency.exists);
    bytes.number(dependency.hash);
  });
}

} // namespace

std::string serialize(const std::vector<Dependency> &dependencies) {
  ByteWriter writer;
  transfer(writer, dependencies);
  return dependencyEnvelope.wrap(writer.bytes);
}

llvm::Expected<std::vector<Dependency>> takeDependencies(llvm::StringRef &bytes) {
  CARETAKER_TAKE(llvm::StringRef payload, dependencyEnvelope.take(bytes));
  ByteReader reader(payload);
  std::vector<Dependency> dependencies;
  transfer(reader, dependencies);
  if (!reader.isComplete())
    return dependencyEnvelope.damaged("it cannot be decoded");
  return dependencies;
}

} // namespace caretaker
