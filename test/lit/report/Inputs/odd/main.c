void secret(void);
static void handle(void) {
  /* é </script><img src=x onerror="document.title='ran'"> */ secret();
}
int main(void) { handle(); }
