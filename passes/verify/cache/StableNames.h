#pragma once

#include "model/Model.h"
#include "support/Hash.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// Numbers for functions or globals that stay the same when others come and go.
template <class Key> class StableNames {
public:
  template <class Entity>
  StableNames(const Program &program, const IdVector<Key, Entity> &entities) {
    llvm::DenseMap<uint64_t, uint32_t> namesakes;
    for (const Entity &entity : entities) {
      FileId file = entity.isStatic ? entity.location.file : FileId();
      uint64_t name = contentHash((file ? program.files[file] : "") + '\0' + entity.name) >> 1;
      // A header's static functions have one name in many units. They go by their order.
      name = hashOf(name, namesakes[name]++) >> 1;
      keys[name] = names.add(name);
    }
  }

  uint64_t operator[](Key key) const { return key ? names[key] : 0; }
  /// None if the program has no such thing.
  Key find(uint64_t name) const { return keys.lookup(name & INT64_MAX); }

private:
  IdVector<Key, uint64_t> names;
  llvm::DenseMap<uint64_t, Key> keys;
};

struct ProgramNames {
  explicit ProgramNames(const Program &program)
      : functions(program, program.functions), globals(program, program.globals) {}

  StableNames<FunctionId> functions;
  StableNames<GlobalId> globals;
};

} // namespace caretaker
