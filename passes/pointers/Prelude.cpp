#include "pointers/Prelude.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace caretaker::pointers {
namespace {

using Base = Term::Base;
using Verb = Clause::Verb;
using Words = llvm::SmallVector<llvm::StringRef>;

constexpr std::pair<const char *, const char *> shippedFiles[] = {
#include "LibcPrelude.inc"
};

struct VerbSyntax {
  llvm::StringRef word;
  Verb verb;
  size_t leastTerms;
  size_t mostTerms;
};

/// No callback of libc takes more arguments.
constexpr size_t callTerms = 8;
constexpr VerbSyntax verbs[] = {
    {"writes", Verb::Writes, 1, 2},         {"sets", Verb::Sets, 1, 1},
    {"copies", Verb::Copies, 3, 3},         {"sends", Verb::Sends, 2, 2},
    {"receives", Verb::Receives, 2, 2},     {"calls", Verb::Calls, 1, callTerms},
    {"thread", Verb::Thread, 1, callTerms}, {"handler", Verb::Handler, 1, callTerms},
    {"atexit", Verb::AtExit, 1, callTerms}, {"recursive", Verb::Recursive, 2, 2},
    {"inherits", Verb::Inherits, 2, 2},
};

Words wordsOf(llvm::StringRef text) {
  Words words;
  llvm::SplitString(text, words);
  return words;
}

/// Applies a clause of one word, and returns whether it is one.
bool applyFlag(llvm::StringRef word, Summary &summary) {
  using Flow = Behaviour::Flow;
  using Memory = Behaviour::Memory;
  Behaviour &behaviour = summary.behaviour;
  Flow flow = llvm::StringSwitch<Flow>(word)
                  .Case("exits", Flow::Exits)
                  .Case("aborts", Flow::Aborts)
                  .Case("may-abort", Flow::MayAbort)
                  .Case("ends-thread", Flow::EndsThread)
                  .Case("setjmp", Flow::SetJump)
                  .Case("longjmp", Flow::LongJump)
                  .Case("unmodelled", Flow::Unmodelled)
                  .Default(Flow::Returns);
  Memory memory = llvm::StringSwitch<Memory>(word)
                      .Case("memcpy", Memory::Copies)
                      .Case("memset", Memory::Fills)
                      .Case("calloc", Memory::AllocatesZeros)
                      .Case("strcmp", Memory::Compares)
                      .Case("strlen", Memory::Measures)
                      .Default(Memory::None);
  if (flow != Flow::Returns)
    behaviour.flow = flow;
  else if (memory != Memory::None)
    behaviour.memory = memory;
  else if (word == "pure")
    summary.isPure = true;
  else if (word == "updates")
    summary.updatesLibrary = true;
  else if (word == "fixed")
    behaviour.returnsFixedAddress = true;
  else
    return false;
  return true;
}

void describeResult(Summary &summary) {
  std::vector<Term> sources;
  for (const Clause &clause : summary.clauses)
    if (clause.verb == Verb::Assigns && clause.terms[0].base == Base::Result &&
        !clause.terms[0].dereferences)
      sources.push_back(clause.terms[1]);
  if (sources.size() == 1)
    summary.behaviour.allocates = sources[0].base == Base::New || sources[0].base == Base::Handle;
}

/// The pointer through which the clause writes, if it does.
std::optional<Term> destinationOf(const Clause &clause) {
  Term first = clause.terms[0];
  if (clause.verb == Verb::Assigns)
    return first.dereferences-- > 0 ? std::optional(first) : std::nullopt;
  return llvm::is_contained({Verb::Writes, Verb::Sets, Verb::Copies, Verb::Receives}, clause.verb)
             ? std::optional(first)
             : std::nullopt;
}

std::optional<uint32_t> onlyWrittenArgument(const Summary &summary) {
  if (summary.behaviour.memory != Behaviour::Memory::None ||
      summary.behaviour.flow != Behaviour::Flow::Returns)
    return std::nullopt;
  std::optional<uint32_t> only;
  for (const Clause &clause : summary.clauses) {
    std::optional<Term> pointer = destinationOf(clause);
    if (clause.verb == Verb::Calls ||
        (pointer && (pointer->base != Base::Argument || pointer->dereferences || pointer->isRest ||
                     pointer->index != only.value_or(pointer->index))))
      return std::nullopt;
    if (pointer)
      only = pointer->index;
  }
  return only;
}

} // namespace

class PreludeParser {
public:
  explicit PreludeParser(const SourceText &source) : source(source) {}

  llvm::Expected<Prelude> parse() {
    Words names;
    for (llvm::StringRef line : llvm::split(source.text(), '\n')) {
      line = line.split('#').first;
      auto [before, clauses] = line.split(':');
      names.append(wordsOf(before));
      if (before.size() != line.size())
        CARETAKER_TRY(addEntry(std::exchange(names, {}), clauses));
    }
    if (!names.empty())
      return source.errorAt(names.back(), "expected ':' after the names");
    return std::move(prelude);
  }

private:
  llvm::Error addEntry(const Words &names, llvm::StringRef clauses) {
    if (clauses.trim() == "variable") {
      prelude.variables.insert(names.begin(), names.end());
      return llvm::Error::success();
    }
    Summary summary{.behaviour = {.isKnown = true}};
    for (llvm::StringRef clause : llvm::split(clauses, ';'))
      if (Words words = wordsOf(clause); !words.empty())
        CARETAKER_TRY(addClause(words, summary));
    describeResult(summary);
    summary.behaviour.writtenArgument = onlyWrittenArgument(summary);
    summary.behaviour.startsThread = summary.has(Verb::Thread);
    for (llvm::StringRef name : names)
      if (!prelude.summaryOf.try_emplace(name, prelude.summaries.size()).second)
        return source.errorAt(name, fmt::format("'{}' is described twice", name));
    prelude.summaries.push_back(std::move(summary));
    return llvm::Error::success();
  }

  llvm::Error addClause(Words words, Summary &summary) {
    llvm::StringRef first = words.front();
    if (words.size() == 1 && applyFlag(first, summary))
      return llvm::Error::success();
    if (first == "range") {
      int64_t low = 0, high = INT64_MAX;
      if (words.size() != 3 || words[1].getAsInteger(10, low) ||
          (words[2] != "max" && words[2].getAsInteger(10, high)) || low > high)
        return source.errorAt(first, "expected 'range LOW HIGH'");
      summary.behaviour.resultRange = {low, high};
      return llvm::Error::success();
    }

    Clause clause;
    if (words.size() == 2 && first == "returns") {
      clause.terms.push_back({.base = Base::Result});
      words.erase(words.begin());
    } else if (words.size() == 3 && words[1] == "=") {
      words.erase(words.begin() + 1);
    } else {
      const auto *syntax = llvm::find_if(verbs, [&](auto &verb) { return verb.word == first; });
      words.erase(words.begin());
      if (syntax == std::end(verbs))
        return source.errorAt(first, fmt::format("unknown clause '{}'", first));
      if (words.size() < syntax->leastTerms || words.size() > syntax->mostTerms)
        return source.errorAt(first, fmt::format("wrong number of terms after '{}'", first));
      clause.verb = syntax->verb;
    }
    for (llvm::StringRef word : words) {
      CARETAKER_TAKE(Term term, parseTerm(word));
      clause.terms.push_back(term);
    }
    if (first == "returns")
      summary.behaviour.returnedArgument = clause.terms[1].index;
    summary.clauses.push_back(std::move(clause));
    return llvm::Error::success();
  }

  llvm::Expected<Term> parseTerm(llvm::StringRef word) {
    Term term;
    llvm::StringRef rest = word;
    while (rest.consume_front("*"))
      ++term.dereferences;
    term.isRest = rest.consume_back("...");
    term.isWithin = rest.consume_back("+");
    if (rest.consume_front("@")) {
      term.base = Base::Channel;
      term.index = prelude.channels.try_emplace(rest, prelude.channels.size()).first->second;
      return term;
    }
    if (!rest.consumeInteger(10, term.index)) {
      term.base = Base::Argument;
      uint32_t stride = 0;
      if (rest.consume_front("[") && rest.consume_back("]") && !rest.getAsInteger(10, stride)) {
        term.isWithin = true;
        term.strideArgument = stride;
        return term;
      }
      if (!rest.empty())
        return source.errorAt(word, fmt::format("bad term '{}'", word));
      return term;
    }
    term.base = llvm::StringSwitch<Base>(rest)
                    .Case("result", Base::Result)
                    .Case("new", Base::New)
                    .Case("handle", Base::Handle)
                    .Case("library", Base::Library)
                    .Case("errno", Base::Errno)
                    .Case("outside", Base::Outside)
                    .Default(Base::None);
    if (term.base == Base::None && rest != "_")
      return source.errorAt(word, fmt::format("bad term '{}'", word));
    return term;
  }

  const SourceText &source;
  Prelude prelude;
};

llvm::Expected<Prelude> Prelude::parse(const SourceText &source) {
  return PreludeParser(source).parse();
}

const Prelude &Prelude::shipped() {
  static const Prelude prelude =
      llvm::cantFail(parse({shippedFiles[0].first, shippedFiles[0].second}));
  return prelude;
}

const Summary *Prelude::find(const Function &bodyless) const {
  auto lookUp = [&](llvm::StringRef name) {
    auto found = summaryOf.find(name);
    return found == summaryOf.end() ? nullptr : &summaries[found->second];
  };
  llvm::StringRef name = bodyless.name;
  if (const Summary *summary = lookUp(name); summary || !bodyless.isSystem)
    return summary;
  name.consume_front("__builtin_");
  name = name.ltrim('_');
  for (llvm::StringRef suffix : {"", "64", "_unlocked"})
    if (llvm::StringRef stem = name; stem.consume_back(suffix))
      if (const Summary *summary = lookUp(stem))
        return summary;
  // The variants of `sin` and its like for other floating-point types.
  const Summary *stem =
      name.ends_with("f") || name.ends_with("l") ? lookUp(name.drop_back()) : nullptr;
  return stem && stem->clauses.empty() && bodyless.result.width == 0 ? stem : nullptr;
}

} // namespace caretaker::pointers
