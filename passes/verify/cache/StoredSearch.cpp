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
    optional(search.outcome.precision, [&](auto &one) { hint(one); });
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

  void site(auto &site) {
    named(site.function, names.functions);
    uint32_t instruction = site.instruction.index();
    stream.number(instruction);
    if constexpr (Stream::isReading)
      site.instruction = InstructionId(instruction);
  }

  template <class Element> void set(auto &all, auto each) {
    std::vector<Element> elements(all.begin(), all.end());
    stream.list(elements, each);
    if constexpr (Stream::isReading)
      all.insert(elements.begin(), elements.end());
  }

  /// Only the parts that are sound whatever they hold.
  void hint(auto &precision) {
    auto function = [&](auto &id) { named(id, names.functions); };
    set<Site>(precision.tracked, [&](auto &one) { site(one); });
    set<FunctionId>(precision.entered, function);
    set<FunctionId>(precision.asksSolver, function);
    std::vector<std::pair<FunctionId, unsigned>> levels(precision.levels.begin(),
                                                        precision.levels.end());
    stream.list(levels, [&](auto &level) {
      function(level.first);
      stream.number(level.second);
    });
    if constexpr (Stream::isReading)
      for (auto level : levels)
        if (level.first)
          precision.levels.insert(level);
  }

  void reads(auto &reads) {
    stream.list(reads.bodies, [&](auto &function) { named(function, names.functions); });
    stream.list(reads.regions, [&](auto &region) {
      site(region.site);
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

bool fits(const StoredSearch &search, const ProgramIndex &index) {
  const Reads &reads = search.reads;
  auto isReached = [&](FunctionId id) { return id && !index.invocations(id).empty(); };
  auto isRegion = [&](uint32_t number) { return number < reads.regions.size(); };
  auto isSite = [&](Site site) {
    return isReached(site.function) &&
           site.instruction.index() < index.function(site.function).body.size();
  };
  if (const std::optional<Precision> &hint = search.outcome.precision;
      hint && !(llvm::all_of(hint->tracked, isSite) && llvm::all_of(hint->entered, isReached)))
    return false;
  return llvm::all_of(reads.bodies, isReached) &&
         llvm::all_of(reads.regions, [&](Reads::Region region) { return isSite(region.site); }) &&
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
  if (!reader.isComplete() || !fits(search, index))
    return std::nullopt;
  return search;
}

} // namespace caretaker
