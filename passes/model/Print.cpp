#include "model/Print.h"

#include "support/Format.h"

#include <fmt/ranges.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace {

using Kind = Operand::Kind;

constexpr const char *opcodeNames[] = {
    "parameter", "alloca", "load",   "store",      "offset",     "add",        "sub",
    "mul",       "udiv",   "sdiv",   "urem",       "srem",       "shl",        "lshr",
    "ashr",      "and",    "or",     "xor",        "eq",         "ne",         "ult",
    "ule",       "slt",    "sle",    "zext",       "sext",       "trunc",      "copy",
    "select",    "phi",    "call",   "copymemory", "fillmemory", "vastart",    "opaque",
    "asm",       "jump",   "branch", "switch",     "return",     "unreachable"};
static_assert(std::size(opcodeNames) == static_cast<size_t>(Opcode::Unreachable) + 1);

const char *word(bool isSet, const char *text) { return isSet ? text : ""; }

std::string nameOf(const Program &program, GlobalId id) {
  const std::string &name = program.globals[id].name;
  return name.empty() ? fmt::format("@{}", id.index()) : "@" + name;
}

std::string describe(const Program &program, Operand operand) {
  switch (operand.kind) {
  case Kind::Unknown: return "?";
  case Kind::Register: return fmt::format("%{}", operand.index);
  case Kind::Integer: return std::to_string(operand.value);
  case Kind::Global:
    return nameOf(program, operand.global()) +
           (operand.value ? fmt::format("{:+}", operand.value) : "");
  case Kind::Function: return program.functions[operand.function()].name;
  case Kind::Label: return fmt::format("^{}", operand.index);
  }
  return "";
}

std::string describe(ValueType type) {
  if (type.isPointer)
    return type.isReadOnly ? "const ptr" : "ptr";
  return type.width ? fmt::format("{}{}", type.isSigned ? 'i' : 'u', type.width) : "_";
}

std::string describe(const Program &program, SourceLocation location) {
  if (!location.file)
    return "";
  return fmt::format("  # {}:{}:{}", program.files[location.file], location.line, location.column);
}

void print(const Program &program, GlobalId id, llvm::raw_ostream &out) {
  const Global &global = program.globals[id];
  out << "global " << nameOf(program, id) << " [" << global.size << ']'
      << word(!global.isDefined, " extern") << word(global.isStatic, " static")
      << word(global.isConstant, " const") << word(global.isThreadLocal, " thread")
      << word(global.isRetained, " retained");
  if (global.record)
    out << " (" << program.records[global.record].name << ')';
  if (!global.bytes.empty()) {
    out << " \"";
    llvm::printEscapedString(global.bytes, out);
    out << '"';
  }
  for (const InitialAddress &address : global.addresses)
    out << " {" << address.offset << ": " << describe(program, address.value) << '}';
  out << describe(program, global.location) << '\n';
}

} // namespace

std::string describe(const Program &program, Site site) {
  const Function &function = program.functions[site.function];
  const Instruction &instruction = function.body[site.instruction];
  std::string text = fmt::format("%{}", site.instruction.index());
  if (instruction.width)
    text += instruction.isPointer ? ":ptr" : fmt::format(":{}", instruction.width);
  text += fmt::format(" = {}{}{}", word(instruction.isVolatile, "volatile "),
                      opcodeNames[static_cast<size_t>(instruction.opcode)],
                      word(instruction.cannotOverflow, " nsw"));
  if (instruction.size)
    text += fmt::format(" [{}]", instruction.size);
  const char *separator = " ";
  for (Operand operand : function.operands(site.instruction))
    text += std::exchange(separator, ", ") + describe(program, operand);
  if (instruction.record)
    text += fmt::format(" ({}.{})", program.records[instruction.record].name, instruction.member);
  return text;
}

void print(const Program &program, FunctionId id, llvm::raw_ostream &out) {
  const Function &function = program.functions[id];
  out << (function.hasBody() ? "function " : "declare ") << function.name << '(';
  llvm::ListSeparator separator;
  for (ValueType parameter : function.parameters)
    out << separator << describe(parameter);
  if (function.isVariadic)
    out << separator << "...";
  out << ") -> " << describe(function.result) << word(function.isStatic, " static")
      << word(function.isExported && function.hasBody(), " exported")
      << word(function.isRetained, " retained") << word(function.isNoReturn, " noreturn")
      << word(function.isSystem, " system");
  if (!function.parameterOfArgument.empty())
    out << fmt::format(" arguments at {}", fmt::join(function.parameterOfArgument, ","));
  out << describe(program, function.location) << '\n';
  for (InstructionId at : function.body.ids())
    out << "  " << describe(program, Site{id, at}) << describe(program, function.body[at].location)
        << '\n';
}

void print(const Program &program, llvm::raw_ostream &out) {
  for (const Unit &unit : program.units)
    out << fmt::format("unit {} {:016x}\n", unit.path, unit.digest);
  for (const std::string &file : program.missingFiles)
    out << "missing " << file << '\n';
  for (FunctionId id : program.constructors)
    out << "constructor " << program.functions[id].name << '\n';
  for (FunctionId id : program.destructors)
    out << "destructor " << program.functions[id].name << '\n';
  for (const Record &record : program.records) {
    out << (record.isUnion ? "union " : "struct ") << record.name << " [" << record.size << ']';
    for (const Member &member : record.members)
      out << ' ' << member.offset << word(member.isArray, "[]");
    out << '\n';
  }
  for (GlobalId id : program.globals.ids())
    print(program, id, out);
  for (FunctionId id : program.functions.ids())
    print(program, id, out);
}

} // namespace caretaker
