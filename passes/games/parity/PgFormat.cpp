#include "games/parity/PgFormat.h"

#include "support/Format.h"

#include <llvm/ADT/STLExtras.h>

#include <charconv>
#include <numeric>

namespace caretaker {
namespace {

/// The largest number in a file. It is even, so subtracting a priority from it keeps the parity.
constexpr uint32_t largestNumber = UINT32_MAX - 1;

/// Reads the words of PGSolver's formats. It relies on the zero byte after the text. The first
/// failure sticks, so that a whole line needs only one test.
class Scanner {
public:
  explicit Scanner(const SourceText &source) : source(source), at(source.text().begin()) {}

  const char *position() {
    while (*at == ' ' || *at == '\n' || *at == '\t')
      ++at;
    return at;
  }
  bool hasMore() { return !expected && position() != source.text().end(); }
  bool atNumber() { return static_cast<unsigned char>(*position() - '0') < 10; }

  bool take(char mark) {
    bool isThere = *at == mark || *position() == mark;
    at += isThere;
    return isThere;
  }

  uint32_t number(const char *what, uint32_t largest = largestNumber) {
    const char *start = position();
    const char *end = start;
    uint64_t value = 0;
    for (unsigned digit; (digit = static_cast<unsigned char>(*end) - '0') < 10 && value <= largest;
         ++end)
      value = value * 10 + digit;
    if (end == start || value > largest)
      return fail(what);
    at = end;
    return value;
  }

  /// Reads `keyword NUMBER;` if it comes next.
  std::optional<uint32_t> declaration(llvm::StringRef keyword) {
    if (!rest().starts_with(keyword))
      return std::nullopt;
    at += keyword.size();
    uint32_t value = number("a number");
    endLine();
    return value;
  }

  void skipName() {
    if (!take('"'))
      return;
    size_t length = rest().find('"');
    if (length == llvm::StringRef::npos)
      fail("a name that ends with '\"'");
    else
      at += length + 1;
  }

  void endLine() {
    if (take(';'))
      return;
    at = source.text().take_front(at - source.text().begin()).rtrim().end();
    fail("';'");
  }

  llvm::Error errorAt(const char *place, std::string cause) const {
    return source.errorAt({place, 0}, std::move(cause));
  }
  llvm::Error finish() const {
    return expected ? errorAt(failure, fmt::format("expected {}", expected))
                    : llvm::Error::success();
  }

private:
  llvm::StringRef rest() { return source.text().drop_front(position() - source.text().begin()); }

  uint32_t fail(const char *what) {
    if (!expected) {
      expected = what;
      failure = at;
    }
    return 0;
  }

  const SourceText &source;
  const char *at;
  const char *expected = nullptr;
  const char *failure = nullptr;
};

constexpr const char *aVertex = "a vertex: a whole number below 2^32";
constexpr const char *aPriority = "a priority: a whole number below 2^32";
constexpr const char *aPlayer = "a player: 0 or 1";

/// Reads the vertices in the file's order, with successors as the file numbers them. Calls `note`
/// with each number that declares or uses a vertex, and the place where it stands.
template <class Note> llvm::Error scanGame(const SourceText &source, ParityGame &game, Note note) {
  Scanner scanner(source);
  // Tools disagree on whether this is the number of vertices or the largest, so it is only a hint.
  size_t hint =
      std::min<size_t>(scanner.declaration("parity").value_or(0), source.text().size() / 8);
  game.priorities.reserve(hint + 1);
  game.owners.reserve(hint + 1);
  game.firstEdge.reserve(hint + 2);
  game.targets.reserve(source.text().size() / 4);
  scanner.declaration("start");
  while (scanner.hasMore()) {
    const char *place = scanner.position();
    note(scanner.number(aVertex), place, true);
    game.priorities.push_back(largestNumber - scanner.number(aPriority));
    game.owners.push_back(scanner.number(aPlayer, 1) == 0 ? Player::Eve : Player::Adam);
    for (bool more = scanner.atNumber(); more; more = scanner.take(',')) {
      place = scanner.position();
      game.targets.push_back(scanner.number(aVertex));
      note(game.targets.back(), place, false);
    }
    game.firstEdge.push_back(game.targets.size());
    scanner.skipName();
    scanner.endLine();
  }
  return scanner.finish();
}

/// Reads the file again, to point at the second declaration or the first use of a number.
llvm::Error errorAtVertex(const SourceText &source, uint32_t wanted, bool isDuplicate) {
  ParityGame unused;
  std::vector<const char *> places;
  CARETAKER_TRY(scanGame(source, unused, [&](uint32_t number, const char *place, bool declares) {
    if (number == wanted && declares == isDuplicate)
      places.push_back(place);
  }));
  return source.errorAt(
      {places[isDuplicate ? 1 : 0], 0},
      fmt::format("vertex {} is {}", wanted, isDuplicate ? "declared twice" : "never declared"));
}

void sortVertices(PgFile &file) {
  std::vector<Vertex> order(file.game.size());
  std::iota(order.begin(), order.end(), 0);
  llvm::sort(order, [&](Vertex a, Vertex b) { return file.numbers[a] < file.numbers[b]; });
  ParityGame sorted;
  for (Vertex vertex : order)
    sorted.add(file.game.owners[vertex], file.game.priorities[vertex],
               file.game.successors(vertex));
  file.game = std::move(sorted);
  llvm::sort(file.numbers);
}

} // namespace

Vertex PgFile::vertexOf(uint32_t number) const {
  if (numbers.empty())
    return number < game.size() ? number : noVertex;
  auto found = llvm::lower_bound(numbers, number);
  return found != numbers.end() && *found == number ? found - numbers.begin() : noVertex;
}

llvm::Expected<PgFile> parsePgFile(const SourceText &source) {
  PgFile file;
  CARETAKER_TRY(scanGame(source, file.game, [&](uint32_t number, const char *, bool declares) {
    if (declares)
      file.numbers.push_back(number);
  }));
  if (file.numbers.empty())
    return source.errorAt(source.text(), "this game has no vertex");
  if (!llvm::is_sorted(file.numbers))
    sortVertices(file);
  if (auto twice = std::ranges::adjacent_find(file.numbers); twice != file.numbers.end())
    return errorAtVertex(source, *twice, true);
  if (file.numbers.back() + 1 == file.numbers.size())
    file.numbers = {};
  for (Vertex &target : file.game.targets)
    if (uint32_t number = std::exchange(target, file.vertexOf(target)); target == noVertex)
      return errorAtVertex(source, number, false);

  Scanner scanner(source);
  scanner.declaration("parity");
  const char *place = scanner.position();
  if (std::optional<uint32_t> start = scanner.declaration("start"))
    if ((file.start = file.vertexOf(*start)) == noVertex)
      return scanner.errorAt(place, fmt::format("vertex {} is never declared", *start));
  return file;
}

std::string printPgSolution(const PgFile &file, const ParitySolution &solution) {
  Vertex last = file.game.size() - 1;
  std::string text = fmt::format("paritysol {};\n", file.numberOf(last));
  size_t digits = fmt::formatted_size("{}", file.numberOf(last));
  size_t header = text.size();
  text.resize(header + file.game.size() * (2 * digits + sizeof(" 0 ;")));
  char *out = text.data() + header;
  for (Vertex vertex = 0; vertex <= last; ++vertex) {
    out = std::to_chars(out, out + digits, file.numberOf(vertex)).ptr;
    *out++ = ' ';
    *out++ = solution.winners[vertex] == Player::Eve ? '0' : '1';
    if (solution.choices[vertex] != noVertex) {
      *out++ = ' ';
      out = std::to_chars(out, out + digits, file.numberOf(solution.choices[vertex])).ptr;
    }
    *out++ = ';';
    *out++ = '\n';
  }
  text.resize(out - text.data());
  return text;
}

llvm::Expected<ParitySolution> parsePgSolution(const PgFile &file, const SourceText &source) {
  Vertex size = file.game.size();
  ParitySolution solution{std::vector<Player>(size), std::vector<Vertex>(size, noVertex)};
  std::vector<bool> isNamed(size);
  Scanner scanner(source);
  scanner.declaration("paritysol");
  while (scanner.hasMore()) {
    const char *place = scanner.position();
    uint32_t number = scanner.number(aVertex);
    Player winner = scanner.number(aPlayer, 1) == 0 ? Player::Eve : Player::Adam;
    Vertex choice = scanner.atNumber() ? file.vertexOf(scanner.number(aVertex)) : noVertex;
    scanner.endLine();
    CARETAKER_TRY(scanner.finish());
    Vertex vertex = file.vertexOf(number);
    if (vertex == noVertex || isNamed[vertex])
      return scanner.errorAt(place,
                             fmt::format("vertex {} is {}", number,
                                         vertex == noVertex ? "not in the game" : "solved twice"));
    isNamed[vertex] = true;
    solution.winners[vertex] = winner;
    solution.choices[vertex] = choice;
  }
  CARETAKER_TRY(scanner.finish());
  if (auto missing = llvm::find(isNamed, false); missing != isNamed.end())
    return inputError(Place{source.name()}, fmt::format("vertex {} has no winner",
                                                        file.numberOf(missing - isNamed.begin())));
  return solution;
}

} // namespace caretaker
