#include "synthesize/machine/Dispatch.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker::synthesis {
namespace {

bool agree(const Row &row, const Row &more) {
  return llvm::all_of(more, [&](const auto &entry) {
    auto found = row.find(entry.first);
    return found == row.end() || found->second == entry.second;
  });
}

bool mergeCases(Cases &cases, const Cases &more) {
  for (const auto &[key, row] : more)
    if (auto found = cases.find(key); found != cases.end() && !agree(found->second, row))
      return false;
  for (const auto &[key, row] : more)
    cases[key].insert(row.begin(), row.end());
  return true;
}

/// The cases for each value of the input, which is zeroed in them.
std::map<uint32_t, Cases> splitOn(const Cases &cases, uint32_t input) {
  std::map<uint32_t, Cases> parts;
  for (const auto &[key, row] : cases) {
    std::vector<uint32_t> rest = key;
    parts[std::exchange(rest[input], 0)].emplace(std::move(rest), row);
  }
  return parts;
}

struct Cluster {
  std::vector<uint32_t> values;
  Cases cases;
};

std::vector<Cluster> cluster(const Cases &cases, uint32_t input, InputKind kind) {
  std::vector<Cluster> clusters;
  for (auto &[value, part] : splitOn(cases, input)) {
    if (kind == InputKind::Selective && clusters.empty() && value != 0)
      clusters.push_back({{0}, {}});
    size_t at = kind == InputKind::Label || clusters.empty() ? 0 : clusters.size() - 1;
    while (at < clusters.size() &&
           (kind == InputKind::Selective || !mergeCases(clusters[at].cases, part)))
      ++at;
    if (at == clusters.size())
      clusters.push_back({{}, std::move(part)});
    clusters[at].values.push_back(value);
  }
  return clusters;
}

/// It recurses once for each input, of which a hook has a few dozen at most.
Dispatch build(Cases cases, llvm::ArrayRef<InputKind> inputs, uint32_t first) {
  Dispatch node;
  for (uint32_t input = first; input < inputs.size() && !cases.empty(); ++input) {
    std::vector<Cluster> clusters = cluster(cases, input, inputs[input]);
    if (clusters.size() == 1) {
      cases = std::move(clusters.front().cases);
      continue;
    }
    node.input = input;
    for (Cluster &part : clusters) {
      node.branches.push_back(build(std::move(part.cases), inputs, input + 1));
      node.branches.back().values = std::move(part.values);
    }
    return node;
  }
  if (!cases.empty())
    node.row = std::move(cases.begin()->second);
  return node;
}

} // namespace

bool mergeRow(Row &row, const Row &more) {
  if (!agree(row, more))
    return false;
  row.insert(more.begin(), more.end());
  return true;
}

bool Dispatch::reads(uint32_t wanted) const {
  return llvm::any_of(
      branches, [&](const Dispatch &branch) { return input == wanted || branch.reads(wanted); });
}

Dispatch makeDispatch(const Cases &cases, llvm::ArrayRef<InputKind> inputs) {
  return build(cases, inputs, 0);
}

} // namespace caretaker::synthesis
