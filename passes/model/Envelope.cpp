#include "model/Envelope.h"

#include <llvm/Support/Endian.h>
#include <llvm/Support/xxhash.h>

namespace caretaker {
namespace endian = llvm::support::endian;
namespace {

constexpr size_t lengthOffset = 4;
constexpr size_t checksumOffset = 12;
constexpr size_t headerSize = 20;

} // namespace

std::string Envelope::wrap(llvm::StringRef payload) const {
  char header[headerSize];
  endian::write32le(header, version);
  endian::write64le(header + lengthOffset, payload.size());
  endian::write64le(header + checksumOffset, llvm::xxh3_64bits(payload));
  return (magic + llvm::StringRef(header, headerSize) + payload).str();
}

llvm::Expected<llvm::StringRef> Envelope::take(llvm::StringRef &bytes) const {
  if (!bytes.consume_front(magic) || bytes.size() < headerSize)
    return damaged("it has no header");
  const char *header = bytes.data();
  if (uint32_t found = endian::read32le(header); found != version)
    return llvm::createStringError("the " + name + " has version " + llvm::Twine(found) +
                                   ", and this caretaker reads version " + llvm::Twine(version) +
                                   "; build the file again");
  uint64_t length = endian::read64le(header + lengthOffset);
  if (length > bytes.size() - headerSize)
    return damaged("it is cut short");
  llvm::StringRef payload = bytes.substr(headerSize, length);
  if (llvm::xxh3_64bits(payload) != endian::read64le(header + checksumOffset))
    return damaged("its checksum is wrong");
  bytes = bytes.drop_front(headerSize + length);
  return payload;
}

llvm::Error Envelope::damaged(const llvm::Twine &cause) const {
  return llvm::createStringError("the " + name + " is damaged: " + cause);
}

} // namespace caretaker
