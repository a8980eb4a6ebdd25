# flake8: noqa: F821 (lit supplies `config`)
"""Behaviour tests: each .test or .c file under test/lit, except in Inputs folders."""
import os
import shutil

import lit.formats

config.name = "caretaker"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".test", ".c"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.project_root, "test", "lit")
config.test_exec_root = os.path.join(config.build_root, "test")

config.environment["PATH"] = os.pathsep.join(
    [os.path.join(config.build_root, "bin"), os.path.join(config.project_root, "test", "bin"),
     config.llvm_tools, os.environ["PATH"]])
config.environment["XDG_CACHE_HOME"] = os.path.join(config.test_exec_root, "cache")
config.substitutions += [("%root", config.project_root), ("%build", config.build_root)]

# `make test` installs these tools. The SARIF schema is in no Debian package, so it is given by path.
config.available_features.update(tool for tool in ("chromium", "dot") if shutil.which(tool))
if "SARIF_SCHEMA" in os.environ:
    config.available_features.add("sarif-schema")
    config.environment["SARIF_SCHEMA"] = os.environ["SARIF_SCHEMA"]
