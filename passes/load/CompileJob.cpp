#include "load/CompileJob.h"

#include "model/Link.h"
#include "support/Diagnostic.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/StringSaver.h>

namespace caretaker {
namespace {

using Words = std::initializer_list<llvm::StringRef>;

/// Flags whose value is the next word, and which are kept.
bool keepsValue(llvm::StringRef flag) {
  return llvm::is_contained(Words{"-D", "-U", "-I", "-F", "-isystem", "-iquote", "-idirafter",
                                  "-isysroot", "--sysroot", "-imacros", "-iprefix", "-iwithprefix",
                                  "-iwithprefixbefore", "-target", "-arch", "-ivfsoverlay"},
                            flag);
}

bool dropsValue(llvm::StringRef flag) {
  return llvm::is_contained(Words{"-MF",
                                  "-MT",
                                  "-MQ",
                                  "-MJ",
                                  "-L",
                                  "-l",
                                  "-T",
                                  "-u",
                                  "-z",
                                  "-B",
                                  "-Xlinker",
                                  "-Xassembler",
                                  "-mllvm",
                                  "--param",
                                  "-aux-info",
                                  "-dumpbase",
                                  "-dumpbase-ext",
                                  "-dumpdir",
                                  "-include-pch",
                                  "--serialize-diagnostics",
                                  "-dependency-file",
                                  "-load",
                                  "-plugin",
                                  "-add-plugin",
                                  "--config",
                                  "--weave"},
                            flag);
}

bool isDropped(llvm::StringRef flag) {
  if (llvm::is_contained(Words{"-", "--", "-c", "-S", "-E", "-v", "-H", "-###", "-emit-pch",
                               "-emit-llvm", "-fno-pch-timestamp", "--coverage", "-pipe"},
                         flag))
    return true;
  Words prefixes{"-M",
                 "-W",
                 "-g",
                 "-l",
                 "-L",
                 "-B",
                 "-pedantic",
                 "-save-temps",
                 "--save-temps",
                 "-fplugin",
                 "-fpass-plugin",
                 "-flto",
                 "-fprofile",
                 "-fauto-profile",
                 "-fdump-",
                 "-ftime-",
                 "-fdiagnostics-",
                 "-fcolor-diagnostics",
                 "-fanalyzer",
                 "-fstack-usage",
                 "-fsave-optimization",
                 "-fdebug-prefix-map",
                 "-fdebug-compilation-dir",
                 "-ffile-prefix-map",
                 "-ffile-compilation-dir",
                 "-fuse-ld",
                 "-specs",
                 "--specs",
                 "--param",
                 "--config",
                 "--weave",
                 "-print-",
                 "--print-"};
  return llvm::any_of(prefixes, [&](llvm::StringRef prefix) { return flag.starts_with(prefix); }) &&
         !flag.starts_with("-gcc-toolchain");
}

/// Unwraps the flags that are addressed to one stage of the compiler.
std::vector<std::string> unwrap(llvm::ArrayRef<std::string> arguments) {
  std::vector<std::string> words;
  for (size_t at = 0; at < arguments.size(); ++at) {
    llvm::StringRef word = arguments[at];
    llvm::StringRef next = at + 1 < arguments.size() ? llvm::StringRef(arguments[at + 1]) : "";
    if (word.consume_front("-Wp,")) {
      // Here -MD takes a file, which is then dropped like any input.
      for (llvm::StringRef part : llvm::split(word, ','))
        words.push_back(part.str());
    } else if (word == "-Xclang" && next.starts_with("-") && next != "-include" &&
               !dropsValue(next) && !keepsValue(next) && !isDropped(next) &&
               !next.starts_with("-plugin-arg")) {
      words.insert(words.end(), {word.str(), arguments[++at]});
    } else if (word == "-Xclang" && next.starts_with("-plugin-arg")) {
      at += 3;
    } else if (word != "-Xclang" && word != "-Xpreprocessor") {
      words.push_back(word.str());
    }
  }
  return words;
}

/// "arm-none-eabi" for "arm-none-eabi-gcc-12".
llvm::StringRef targetOf(llvm::StringRef compiler) {
  llvm::StringRef name = llvm::sys::path::filename(compiler).rtrim("0123456789.").rtrim('-');
  bool isCompiler =
      name.consume_back("-gcc") || name.consume_back("-cc") || name.consume_back("-clang");
  bool isTriple = name.contains('-') || name == "avr";
  return isCompiler && isTriple && !name.starts_with("afl") ? name : "";
}

} // namespace

bool CompileJob::isC() const {
  if (!language.empty() && language != "none")
    return language == "c" || language == "cpp-output";
  return llvm::StringRef(file).ends_with(".c") || llvm::StringRef(file).ends_with(".i");
}

std::string CompileJob::path() const { return displayPath(file, directory, ""); }

std::vector<std::string> splitCommand(llvm::StringRef command) {
  std::vector<std::string> words;
  bool isInWord = false;
  char quote = 0;
  for (size_t at = 0; at < command.size(); ++at) {
    char c = command[at];
    if (!quote && llvm::isSpace(c)) {
      isInWord = false;
      continue;
    }
    if (!std::exchange(isInWord, true))
      words.emplace_back();
    bool escapes = c == '\\' && at + 1 < command.size() && quote != '\'' &&
                   (!quote || llvm::StringRef("\"\\$`").contains(command[at + 1]));
    if (escapes)
      words.back() += command[++at];
    else if (quote ? c == quote : c == '"' || c == '\'')
      quote = quote ? 0 : c;
    else
      words.back() += c;
  }
  return words;
}

llvm::Expected<std::vector<std::string>> expandResponseFiles(llvm::ArrayRef<std::string> words,
                                                             llvm::StringRef directory) {
  llvm::SmallVector<const char *> expanded;
  for (const std::string &word : words)
    expanded.push_back(word.c_str());
  llvm::BumpPtrAllocator memory;
  llvm::cl::ExpansionContext context(memory, llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error failure = context.setCurrentDir(directory).expandResponseFiles(expanded))
    return inputError(llvm::toString(std::move(failure)));
  return std::vector<std::string>(expanded.begin(), expanded.end());
}

llvm::Error addArguments(CompileJob &job, llvm::ArrayRef<std::string> arguments) {
  CARETAKER_TAKE(std::vector<std::string> words, expandResponseFiles(arguments, job.directory));
  words = unwrap(words);
  for (size_t at = 0; at < words.size(); ++at) {
    llvm::StringRef word = words[at];
    auto value = [&] { return ++at < words.size() ? words[at] : ""; };
    if (word.starts_with("@"))
      return inputError(Place{displayPath(word.drop_front(), job.directory, "")},
                        "this response file is missing");
    if (word.consume_front("-o")) {
      job.output = word.empty() ? value() : word.str();
    } else if (word.consume_front("-x")) {
      job.language = word.empty() ? value() : word.str();
    } else if (word == "-include") {
      // Past the driver, which would use a precompiled header beside the file, even GCC's.
      job.flags.insert(job.flags.end(), {"-Xclang", "-include", "-Xclang", value()});
    } else if (keepsValue(word) || word == "-Xclang") {
      job.flags.insert(job.flags.end(), {word.str(), value()});
    } else if (dropsValue(word)) {
      ++at;
    } else if (word.starts_with("-") && !isDropped(word)) {
      job.flags.push_back(word.str());
    }
  }
  return llvm::Error::success();
}

llvm::Error addCommand(CompileJob &job, llvm::ArrayRef<std::string> command) {
  auto isLauncher = [](llvm::StringRef word) {
    return llvm::is_contained(Words{"ccache", "sccache", "distcc", "icecc", "caretaker"},
                              llvm::sys::path::filename(word));
  };
  command = command.drop_while(isLauncher);
  if (!command.empty() && !command.front().starts_with('-')) {
    llvm::StringRef compiler = command.front();
    if (llvm::StringRef target = targetOf(compiler); !target.empty())
      job.flags.push_back("--target=" + target.str());
    if (llvm::sys::path::filename(compiler).contains("++"))
      job.language = "c++";
    command = command.drop_front();
  }
  return addArguments(job, command);
}

std::vector<std::string> refusedFlags(llvm::ArrayRef<std::string> flags, llvm::StringRef errors) {
  std::vector<std::string> refused;
  for (llvm::StringRef line : llvm::split(errors, '\n')) {
    // Errors about flags have no place before them, at most the compiler's name.
    auto [place, message] = line.split("error: ");
    if (place.count(':') > 1)
      continue;
    llvm::SmallVector<llvm::StringRef> pieces;
    message.split("; did you mean").first.split(pieces, '\'');
    auto isQuoted = [&](llvm::StringRef text) {
      for (size_t at = 1; at < pieces.size(); at += 2)
        if (pieces[at] == text)
          return true;
      return false;
    };
    for (llvm::StringRef flag : flags) {
      // A message may quote the whole flag, or only the value of one such as -march.
      auto [name, value] = flag.split('=');
      bool takesValue = name.starts_with("-m") || name.starts_with("-f");
      if (flag.starts_with("-") &&
          (isQuoted(flag) || (takesValue && !value.empty() &&
                              (isQuoted(value) || isQuoted(flag.drop_back(value.size()))))))
        refused.push_back(flag.str());
    }
  }
  return refused;
}

} // namespace caretaker
