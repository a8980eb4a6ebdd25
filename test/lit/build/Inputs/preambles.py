"""Writes a folder of C files that start with like directives, chosen by a seed.

Each file's data shows the state that the preprocessor and the parser were left in."""
import json
import random
import sys
from pathlib import Path

FILES = 24
HEADERS = {
    # Large enough to be worth sharing.
    "large.h": "#pragma once\n/*" + "\n" * 300_000 + "*/\nstatic int twice(int x) { return x+x; }",
    "again.h": "#ifdef AGAIN\n#undef COUNT\n#define COUNT 2\n#endif\n#define AGAIN\n",
    "count.h": "_Static_assert(__COUNTER__ >= 0, \"\");\n",
    "packs.h": "#pragma pack(1)\n",
    "level.h": "#ifndef LEVEL_H\n#define LEVEL_H\nint level = __INCLUDE_LEVEL__;\n"
               "const char *header = __FILE__;\n#endif\n",
    "base.h": "#pragma once\nconst char *base = __BASE_FILE__;\n",
    "system.h": "#pragma once\n#pragma GCC system_header\nint theirs(void);\n",
    "early.h": "int early;\n",
    "open.h": "static const\n",
    "broken.h": "int broken = ;\n",
}
COMMON = [
    '#include "again.h"', '#include "count.h"', '#include "packs.h" // comment',
    "#include <stdio.h>",
    '#  include /* comment */ "level.h"', '#include "system.h"', '#include "early.h"',
    '#define NAME "one"', '#define NAME \\\n "two"', "#undef NAME", '%:define NAME "/* three"',
    "#ifdef AGAIN\n#define NAME \"again\"\n#else /* comment */\n#include \"count.h\"\n#endif",
    "#if 0\n#error don't\n#endif", "#define HERE __LINE__",
]
RARE = [
    '#include "base.h"', '#include "broken.h"', '#include "absent.h"',
    "#pragma pack(2)", "#line 500",
    '#if __LINE__ > 2\n#include "count.h"\n#endif', '#if HERE > 2\n#include "count.h"\n#endif',
    "#if 1\nint inside;\n#endif", '#include "open.h"\n#undef NAME\nint opened;',
    '// comment \\\n#include "packs.h"', "#pragma GCC system_header",
    '#ifndef SELF\n#define SELF\n#include "../source/0.c"\n#endif',
]
BETWEEN = ["\n", "\n\n", "\n/* comment\n*/ ", "\r\n", "\n// comment\n  "]
BODY = """
#if !__INCLUDE_LEVEL__
#ifndef NAME
#define NAME ""
#endif
#ifndef COUNT
#define COUNT 1
#endif
int theirs(void);
int main(void) {
  struct pair { char first; int second; };
  static const char *texts[] = {NAME, __FILE__, __BASE_FILE__};
  static int numbers[] = {COUNT, __COUNTER__, __LINE__, __INCLUDE_LEVEL__, sizeof(struct pair)};
  return twice(*texts[theirs()] + numbers[theirs()]);
}
#endif
"""


def main():
    folder, seed = Path(sys.argv[1]), int(sys.argv[2])
    choices = random.Random(seed)
    (folder / "source").mkdir(parents=True)
    for name, text in HEADERS.items():
        (folder / "source" / name).write_text(text)
    preambles = [[]]
    entries = []
    for number in range(FILES):
        earlier = choices.choice(preambles)
        lines = earlier[:choices.randint(len(earlier) // 2, len(earlier))]
        lines += [choices.choice(RARE if choices.random() < 0.2 else COMMON)
                  for _ in range(choices.randrange(3))]
        preambles.append(lines)
        # Each rare directive has a seed on which several files share it.
        if number < FILES // 4:
            lines = ["#define HERE __LINE__", RARE[seed % len(RARE)], *lines]
        text = "".join(line + choices.choice(BETWEEN) for line in ['#include "large.h"', *lines])
        start = choices.choice(["", "\ufeff", "/* licence */\n"])
        (folder / "source" / f"{number}.c").write_bytes((start + text + BODY).encode())
        entries.append({"directory": str(folder.resolve()), "file": f"source/{number}.c",
                        "command": f"cc -c source/{number}.c"})
    (folder / "compile_commands.json").write_text(json.dumps(entries))


main()
