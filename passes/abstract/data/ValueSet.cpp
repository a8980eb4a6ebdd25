#include "abstract/data/ValueSet.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker {

void ValueSet::addWrapped(uint64_t first, uint64_t last) {
  first &= allOnes(bits);
  last &= allOnes(bits);
  if (first <= last) {
    parts.emplace_back(first, last);
  } else {
    parts.emplace_back(0, last);
    parts.emplace_back(first, allOnes(bits));
  }
}

void ValueSet::normalize() {
  if (parts.size() < 2)
    return;
  std::sort(parts.begin(), parts.end());
  size_t kept = 0;
  for (Interval part : llvm::drop_begin(parts)) {
    if (part.first <= parts[kept].second || part.first - 1 == parts[kept].second)
      parts[kept].second = std::max(parts[kept].second, part.second);
    else
      parts[++kept] = part;
  }
  parts.truncate(kept + 1);
}

ValueSet ValueSet::between(unsigned width, uint64_t first, uint64_t last) {
  ValueSet set(width);
  set.addWrapped(first, last);
  set.normalize();
  return set;
}

ValueSet ValueSet::listed(unsigned width, llvm::ArrayRef<uint64_t> values) {
  ValueSet set(width);
  for (uint64_t value : values)
    set.addWrapped(value, value);
  set.normalize();
  return set;
}

ValueSet ValueSet::below(unsigned width, uint64_t bound, bool isSigned) {
  uint64_t lowest = isSigned ? signBit(width) : 0;
  return (bound & allOnes(width)) == lowest ? none(width) : between(width, lowest, bound - 1);
}

ValueSet ValueSet::above(unsigned width, uint64_t bound, bool isSigned) {
  uint64_t highest = isSigned ? signBit(width) - 1 : allOnes(width);
  return (bound & allOnes(width)) == highest ? none(width) : between(width, bound + 1, highest);
}

bool ValueSet::contains(uint64_t value) const {
  return llvm::any_of(parts,
                      [&](Interval part) { return part.first <= value && value <= part.second; });
}

std::optional<uint64_t> ValueSet::single() const {
  if (parts.size() == 1 && parts[0].first == parts[0].second)
    return parts[0].first;
  return std::nullopt;
}

uint64_t ValueSet::least(bool isSigned) const {
  if (isSigned)
    for (Interval part : parts)
      if (part.second >= signBit(bits))
        return std::max(part.first, signBit(bits));
  return parts.front().first;
}

uint64_t ValueSet::greatest(bool isSigned) const {
  if (isSigned)
    for (Interval part : llvm::reverse(parts))
      if (part.first < signBit(bits))
        return std::min(part.second, signBit(bits) - 1);
  return parts.back().second;
}

ValueSet ValueSet::complement() const {
  ValueSet gaps(bits);
  uint64_t next = 0;
  for (Interval part : parts) {
    if (part.first > next)
      gaps.parts.emplace_back(next, part.first - 1);
    next = part.second + 1;
  }
  if (parts.empty() || parts.back().second < allOnes(bits))
    gaps.parts.emplace_back(next, allOnes(bits));
  return gaps;
}

ValueSet ValueSet::operator&(const ValueSet &other) const {
  ValueSet common(bits);
  const auto *mine = parts.begin();
  const auto *theirs = other.parts.begin();
  while (mine != parts.end() && theirs != other.parts.end()) {
    uint64_t first = std::max(mine->first, theirs->first);
    uint64_t last = std::min(mine->second, theirs->second);
    if (first <= last)
      common.parts.emplace_back(first, last);
    ++(mine->second < theirs->second ? mine : theirs);
  }
  return common;
}

ValueSet ValueSet::operator|(const ValueSet &other) const {
  ValueSet both = *this;
  both.parts.append(other.parts);
  both.normalize();
  return both;
}

ValueSet ValueSet::plus(uint64_t amount) const {
  ValueSet shifted(bits);
  for (Interval part : parts)
    shifted.addWrapped(part.first + amount, part.second + amount);
  shifted.normalize();
  return shifted;
}

ValueSet ValueSet::extended(unsigned wider, bool isSigned) const {
  // Adding the sign bit maps the signed order onto the unsigned one.
  uint64_t bias = isSigned ? signBit(bits) : 0;
  ValueSet wide = plus(bias);
  wide.bits = wider;
  return wide.plus(-bias);
}

ValueSet ValueSet::narrowed(unsigned narrower, bool isSigned) const {
  uint64_t bias = isSigned ? signBit(narrower) : 0;
  ValueSet narrow = plus(bias) & between(bits, 0, allOnes(narrower));
  narrow.bits = narrower;
  return narrow.plus(-bias);
}

} // namespace caretaker
