// Exits with 0 if the library named can do what bindgen asks of libclang: load, and parse C.
#include <dlfcn.h>

#include <string>

struct UnsavedFile {
  const char *name, *contents;
  unsigned long length;
};

int main(int count, char **arguments) {
  void *library = count == 2 ? dlopen(arguments[1], RTLD_LAZY) : nullptr;
  if (!library) return 1;
  auto create_index = (void *(*)(int, int))dlsym(library, "clang_createIndex");
  auto parse = (void *(*)(void *, const char *, const char **, int, UnsavedFile *, unsigned,
                          unsigned))dlsym(library, "clang_parseTranslationUnit");
  // The newest function that bindgen needs came with libclang 9.
  if (!create_index || !parse || !dlsym(library, "clang_Cursor_isInlineNamespace")) return 1;
  std::string header = "int probe(void);";
  UnsavedFile file = {"probe.h", header.c_str(), header.size()};
  return parse(create_index(0, 0), file.name, nullptr, 0, &file, 1, 0) ? 0 : 1;
}
