#include "extract/SourceNames.h"
#include "extract/clang/Extractor.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>
#include <clang/CodeGen/CGFunctionInfo.h>
#include <clang/CodeGen/CodeGenABITypes.h>
#include <clang/CodeGen/ModuleBuilder.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Lex/Preprocessor.h>
#include <llvm/IR/Module.h>

namespace caretaker {
namespace {

using clang::CodeGen::ABIArgInfo;

/// What Clang calls by itself, for complex and atomic values.
constexpr llvm::StringLiteral compilerHelpers[] = {
    "__mulsc3",      "__muldc3",       "__mulxc3",          "__multc3",
    "__divsc3",      "__divdc3",       "__divxc3",          "__divtc3",
    "__atomic_load", "__atomic_store", "__atomic_exchange", "__atomic_compare_exchange"};

ValueType typeOf(clang::QualType type) {
  return {.isSigned = type->isSignedIntegerOrEnumerationType(),
          .isReadOnly = type->isPointerType() && type->getPointeeType().isConstQualified()};
}

/// How many parameters of the IR carry one argument of the source.
unsigned parameterCount(const ABIArgInfo &passing) {
  unsigned padding = passing.getPaddingType() ? 1 : 0;
  if (passing.isIgnore() || passing.isInAlloca())
    return padding;
  if (passing.isCoerceAndExpand())
    return passing.getCoerceAndExpandTypeSequence().size();
  if (passing.isDirect() && passing.getCanBeFlattened())
    if (auto *pieces = llvm::dyn_cast_or_null<llvm::StructType>(passing.getCoerceToType()))
      return padding + pieces->getNumElements();
  return padding + 1;
}

/// For each name that a system header's macro stands for, the macro's: `#define gzopen gzopen64`.
llvm::StringMap<llvm::StringRef> renamingMacros(clang::Preprocessor &preprocessor) {
  llvm::StringMap<llvm::StringRef> written;
  for (const auto &[name, state] : preprocessor.macros()) {
    const clang::MacroInfo *macro = preprocessor.getMacroInfo(name);
    if (!macro || !macro->isUsed() || !macro->isObjectLike() || macro->getNumTokens() != 1 ||
        name->getName().starts_with("_") ||
        !preprocessor.getSourceManager().isInSystemHeader(macro->getDefinitionLoc()))
      continue;
    const clang::IdentifierInfo *target = macro->getReplacementToken(0).getIdentifierInfo();
    if (target && target->getName().contains(name->getName()))
      written[target->getName()] = name->getName();
  }
  return written;
}

class DeclarationFinder {
public:
  DeclarationFinder(clang::CompilerInstance &compiler, clang::CodeGenerator &generator)
      : context(compiler.getASTContext()), preprocessor(compiler.getPreprocessor()),
        generator(generator), module(*generator.GetModule()) {}

  Declarations run() {
    findRedirections();
    findStaticLocals();
    for (llvm::GlobalValue &value : module.global_values()) {
      if (value.hasPrivateLinkage() || value.getName().starts_with("llvm."))
        continue;
      llvm::StringRef symbol = value.getName();
      symbol.consume_back(".inline");
      const clang::Decl *found = redirections.lookup(symbol);
      if (!found)
        found = generator.GetDeclForMangledName(symbol);
      if (!found && llvm::isa<llvm::GlobalVariable>(value))
        found = staticLocals.lookup(symbol);
      if (const auto *variable = llvm::dyn_cast_or_null<clang::VarDecl>(found))
        result.bySymbol[value.getName()] = describe(*variable);
      else if (value.getValueType()->isFunctionTy())
        result.bySymbol[value.getName()] =
            describe(llvm::dyn_cast_or_null<clang::FunctionDecl>(found), symbol, value);
    }
    findMemberTypes();
    return std::move(result);
  }

private:
  bool isInSystemHeader(clang::SourceLocation location) const {
    return context.getSourceManager().isInSystemHeader(location);
  }

  /// glibc gives several declarations one symbol: `pread`, `pread64` and `__pread64_alias`.
  void findRedirections() {
    for (const clang::Decl *each : context.getTranslationUnitDecl()->decls())
      if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(each))
        if (const auto *label = function->getAttr<clang::AsmLabelAttr>();
            label && function->isUsed() && !function->getName().starts_with("__") &&
            isInSystemHeader(function->getLocation()))
          redirections.try_emplace(label->getLabel(), function->getMostRecentDecl());
  }

  /// Clang calls them "function.variable". Namesakes get numbers that cannot be told apart here.
  void findStaticLocals() {
    for (const clang::Decl *each : context.getTranslationUnitDecl()->decls())
      if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(each))
        for (const clang::Decl *inner : function->decls())
          if (const auto *local = llvm::dyn_cast<clang::VarDecl>(inner);
              local && local->isStaticLocal())
            if (auto [entry, isNew] = staticLocals.try_emplace(
                    (function->getName() + "." + local->getName()).str(), local);
                !isNew)
              entry->second = nullptr;
  }

  const clang::FunctionDecl *lookUp(llvm::StringRef name) const {
    return context.getTranslationUnitDecl()
        ->lookup(&context.Idents.get(name))
        .find_first<clang::FunctionDecl>();
  }

  Declaration locate(const clang::NamedDecl &source) const {
    Declaration declaration{source.getName().str()};
    const clang::SourceManager &sources = context.getSourceManager();
    if (clang::PresumedLoc at = sources.getPresumedLoc(source.getLocation()); at.isValid()) {
      declaration.file = at.getFilename();
      declaration.line = at.getLine();
      declaration.column = at.getColumn();
    }
    return declaration;
  }

  Declaration describe(const clang::VarDecl &variable) const {
    const clang::VarDecl *source = variable.getDefinition();
    if (!source)
      source = variable.getMostRecentDecl();
    Declaration declaration = locate(*source);
    if (clang::QualType element = context.getBaseElementType(source->getType());
        element->isRecordType() && !element->isIncompleteType())
      declaration.declaredType = clang::CodeGen::convertTypeForMemory(generator.CGM(), element);
    return declaration;
  }

  bool isSystem(const clang::FunctionDecl &function) const {
    if (const clang::FunctionDecl *definition = function.getDefinition())
      return isInSystemHeader(definition->getLocation());
    return function.getBuiltinID() ||
           llvm::any_of(function.redecls(), [&](const clang::Decl *each) {
             return isInSystemHeader(each->getLocation());
           });
  }

  /// `source` is null for a function that only a builtin calls, or that the compiler made up.
  Declaration describe(const clang::FunctionDecl *source, llvm::StringRef symbol,
                       const llvm::GlobalValue &value) const {
    if (!source)
      source = lookUp(symbol);
    if (source)
      source = source->getDefinition() ? source->getDefinition() : source->getMostRecentDecl();
    Declaration declaration = source ? locate(*source) : Declaration{symbol.str()};
    declaration.isSystem = source ? isSystem(*source) : value.isDeclaration();
    declaration.isNoReturn = source && source->isNoReturn();
    declaration.hidesBody = source && declaration.isSystem && source->isInlined() &&
                            (value.hasAvailableExternallyLinkage() || symbol != value.getName() ||
                             source->hasAttr<clang::OverloadableAttr>());
    if (declaration.isSystem && (value.isDeclaration() || declaration.hidesBody))
      source = undoMacros(declaration, source);
    if (source)
      describeSignature(declaration, *source);
    return declaration;
  }

  /// Returns the declaration of the function that the user wrote, if there is one.
  const clang::FunctionDecl *undoMacros(Declaration &declaration,
                                        const clang::FunctionDecl *source) const {
    if (llvm::StringRef written = macroNames.lookup(declaration.name); !written.empty()) {
      declaration.name = written;
      return source;
    }
    std::optional<StandIn> found = standIn(declaration.name);
    if (!found)
      return source;
    std::string name = found->sourceName.str();
    const clang::MacroInfo *macro = preprocessor.getMacroInfo(&context.Idents.get(name));
    if (macro && !macro->isUsed() && found->addedCount == 0)
      return source;
    declaration.name = name;
    if (found->addedCount == 0)
      return source;
    llvm::append_range(declaration.addedParameters,
                       llvm::seq(found->firstAdded, found->firstAdded + found->addedCount));
    return lookUp(name);
  }

  /// Null if the arguments are all scalars, which are passed as they are.
  const clang::CodeGen::CGFunctionInfo *passingOf(const clang::FunctionDecl &function) const {
    bool isPlain = true;
    llvm::SmallVector<clang::CanQualType> types{
        context.getCanonicalType(function.getReturnType()).getUnqualifiedType()};
    for (const clang::ParmVarDecl *parameter : function.parameters())
      types.push_back(context.getCanonicalParamType(parameter->getType()));
    for (clang::QualType type : types) {
      if (!type->isVoidType() && type->isIncompleteType())
        return nullptr;
      isPlain &= type->isVoidType() || (type->isScalarType() && context.getTypeSize(type) <= 64);
    }
    if (isPlain)
      return nullptr;
    return &clang::CodeGen::arrangeFreeFunctionCall(
        generator.CGM(), types.front(), llvm::ArrayRef(types).drop_front(),
        function.getType()->castAs<clang::FunctionType>()->getExtInfo(),
        clang::CodeGen::RequiredArgs::All);
  }

  void describeSignature(Declaration &declaration, const clang::FunctionDecl &function) const {
    declaration.result = typeOf(function.getReturnType());
    const clang::CodeGen::CGFunctionInfo *passing = passingOf(function);
    std::vector<ValueType> &parameters = declaration.parameters;
    if (passing && passing->getReturnInfo().isIndirect())
      parameters.emplace_back();
    std::vector<uint32_t> firstParameters;
    for (const clang::ParmVarDecl *parameter : function.parameters()) {
      size_t number = firstParameters.size();
      firstParameters.push_back(parameters.size());
      parameters.insert(parameters.end(),
                        passing ? parameterCount(passing->arguments()[number].info) : 1,
                        typeOf(parameter->getType()));
      if (!parameter->hasAttr<clang::PassObjectSizeAttr>())
        continue;
      if (declaration.hidesBody)
        declaration.addedParameters.push_back(parameters.size() +
                                              declaration.addedParameters.size());
      else
        parameters.emplace_back();
    }
    if (!llvm::equal(firstParameters, llvm::seq<uint32_t>(0, parameters.size())))
      declaration.parameterOfArgument = std::move(firstParameters);
  }

  bool mayBeInModule(const clang::RecordDecl &record) const {
    const clang::NamedDecl *named = record.getTypedefNameForAnonDecl();
    llvm::StringRef name = named ? named->getName() : record.getName();
    return llvm::StructType::getTypeByName(
        module.getContext(), (record.getKindName() + "." + (name.empty() ? "anon" : name)).str());
  }

  void findMemberTypes() {
    std::vector<const clang::RecordType *> records;
    for (const clang::Type *type : context.getTypes())
      if (const auto *record = llvm::dyn_cast<clang::RecordType>(type))
        if (!record->isIncompleteType() && record->getDecl()->isStruct() &&
            mayBeInModule(*record->getDecl()))
          records.push_back(record);

    clang::PrintingPolicy policy(context.getLangOpts());
    policy.AnonymousTagLocations = false;
    for (const clang::RecordType *record : records) {
      auto *type = llvm::dyn_cast<llvm::StructType>(
          clang::CodeGen::convertTypeForMemory(generator.CGM(), clang::QualType(record, 0)));
      for (const clang::FieldDecl *field : record->getDecl()->getDefinition()->fields())
        if (!field->isBitField())
          result.memberTypes[{type, context.getFieldOffset(field) / context.getCharWidth()}] =
              contentHash(
                  field->getType().getCanonicalType().getUnqualifiedType().getAsString(policy));
    }
  }

  clang::ASTContext &context;
  clang::Preprocessor &preprocessor;
  clang::CodeGenerator &generator;
  llvm::Module &module;
  llvm::StringMap<const clang::Decl *> redirections;
  llvm::StringMap<const clang::Decl *> staticLocals;
  llvm::StringMap<llvm::StringRef> macroNames = renamingMacros(preprocessor);
  Declarations result;
};

} // namespace

FunctionNames possibleFunctions(clang::CompilerInstance &compiler) {
  FunctionNames names;
  std::vector<const clang::DeclContext *> scopes = {
      compiler.getASTContext().getTranslationUnitDecl()};
  for (size_t next = 0; next < scopes.size(); ++next)
    for (const clang::Decl *each : scopes[next]->decls()) {
      if (llvm::isa<clang::BlockDecl, clang::CapturedDecl>(each))
        scopes.push_back(llvm::cast<clang::DeclContext>(each));
      const auto *function = llvm::dyn_cast<clang::FunctionDecl>(each);
      if (!function)
        continue;
      if (function->doesThisDeclarationHaveABody())
        scopes.push_back(function);
      if (function->isThisDeclarationADefinition())
        names.withBody.insert(function->getName());
      if (function->isUsed() || function->isReferenced())
        names.bodyless.insert(function->getName());
    }

  // The names that `DeclarationFinder` may give them instead.
  llvm::StringMap<llvm::StringRef> macroNames = renamingMacros(compiler.getPreprocessor());
  for (size_t next = 0; next < names.bodyless.size(); ++next) {
    llvm::StringRef name = names.bodyless[next];
    if (std::optional<StandIn> found = standIn(name))
      names.bodyless.insert(found->sourceName);
    if (auto macro = macroNames.find(name); macro != macroNames.end())
      names.bodyless.insert(macro->second);
    if (name.consume_front("__builtin_"))
      names.bodyless.insert(name);
  }
  names.bodyless.insert(std::begin(compilerHelpers), std::end(compilerHelpers));
  return names;
}

Declarations findDeclarations(clang::CompilerInstance &compiler, clang::CodeGenerator &generator) {
  return DeclarationFinder(compiler, generator).run();
}

} // namespace caretaker
