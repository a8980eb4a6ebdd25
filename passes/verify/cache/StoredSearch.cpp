#include "verify/cache/StoredSearch.h"

#include "model/Bytes.h"
#include "model/Envelope.h"

namespace caretaker {
namespace {

constexpr Envelope searchEnvelope{"stored search", "\177ctfound", 1};

/// Describes the format once, for a `ByteWriter` or a `ByteReader`.
template <class Stream> class SearchFormat {
public:
  SearchFormat(Stream &stream, const ProgramNames &names) : stream(stream), names(names) {}

  void search(auto &search) {
    reads(search.reads);
    stream.number(search.fingerprint);
    stream.list(search.outcome.findings, [&](auto &one) { finding(one); });
    stream.text(search.outcome.doubt);
    optional(search.outcome.candidate, [&](auto &one) { finding(one); });
  }

private:
  void named(auto &id, const auto &table) {
    uint64_t name = Stream::isReading ? 0 : table[id];
    stream.number(name);
    if constexpr (Stream::isReading)
      id = table.find(name);
  }

  void optional(auto &value, auto each) {
    bool isPresent = value.has_value();
    stream.flags(isPresent);
    if constexpr (Stream::isReading)
      if (isPresent)
        value.emplace();
    if (value)
      each(*value);
  }

  void reads(auto &reads) {
    stream.list(reads.bodies, [&](auto &function) { named(function, names.functions); });
    stream.list(reads.regions, [&](auto &region) {
      named(region.site.function, names.functions);
      uint32_t instruction = region.site.instruction.index();
      stream.number(instruction);
      if constexpr (Stream::isReading)
        region.site.instruction = InstructionId(instruction);
      stream.flags(region.isSource);
    });
    stream.list(reads.effects, [&](auto &effect) {
      named(effect.function, names.functions);
      stream.number(effect.region);
      stream.flags(effect.isOfInstructions);
    });
    stream.list(reads.overlaps, [&](auto &pair) {
      stream.number(pair.first);
      stream.number(pair.second);
    });
    stream.list(reads.constants, [&](auto &bytes) {
      named(bytes.global, names.globals);
      stream.signedNumber(bytes.offset);
      stream.number(bytes.size);
    });
  }

  void point(auto &point) {
    stream.text(point.file);
    stream.number(point.line);
    stream.number(point.column);
    stream.text(point.function);
  }

  void finding(auto &finding) {
    point(finding.point);
    stream.list(finding.trace, [&](auto &step) {
      stream.number(step.kind);
      point(step.point);
      stream.number(step.depth);
      stream.text(step.text);
      stream.flags(step.isLetter);
    });
    optional(finding.loopStart, [&](auto &start) { stream.number(start); });
  }

  Stream &stream;
  const ProgramNames &names;
};

bool fits(const Reads &reads, const ProgramIndex &index) {
  auto isReached = [&](FunctionId id) { return id && !index.invocations(id).empty(); };
  auto isRegion = [&](uint32_t number) { return number < reads.regions.size(); };
  return llvm::all_of(reads.bodies, isReached) &&
         llvm::all_of(reads.regions,
                      [&](Reads::Region region) {
                        auto [function, instruction] = region.site;
                        return isReached(function) &&
                               instruction.index() < index.function(function).body.size();
                      }) &&
         llvm::all_of(reads.effects,
                      [&](Reads::Effect effect) {
                        return isReached(effect.function) && isRegion(effect.region);
                      }) &&
         llvm::all_of(reads.overlaps,
                      [&](auto pair) { return isRegion(pair.first) && isRegion(pair.second); }) &&
         llvm::all_of(reads.constants, [](Reads::Bytes bytes) { return bytes.global; });
}

} // namespace

std::string serialize(const StoredSearch &search, const ProgramNames &names) {
  ByteWriter writer;
  SearchFormat(writer, names).search(search);
  return searchEnvelope.wrap(writer.bytes);
}

std::optional<StoredSearch> parseStoredSearch(llvm::StringRef bytes, const ProgramIndex &index,
                                              const ProgramNames &names) {
  std::optional<llvm::StringRef> payload = llvm::expectedToStdOptional(searchEnvelope.take(bytes));
  if (!payload)
    return std::nullopt;
  ByteReader reader(*payload);
  StoredSearch search;
  SearchFormat(reader, names).search(search);
  if (!reader.isComplete() || !fits(search.reads, index))
    return std::nullopt;
  return search;
}

} // namespace caretaker
