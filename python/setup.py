"""Builds the Go library into the package. That needs Go and a C compiler."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# A source archive has its own copy of the Go module. In a clone the module is the folder above.
COPY_NAME = "engine"
MODULE = HERE / COPY_NAME if (HERE / COPY_NAME).is_dir() else HERE.parent
MODULE_FILES = ["go.mod", "go.sum", "LICENSE"]
MODULE_FOLDERS = ["cmd", "csr", "detect", "internal", "krylov", "pseudoflow", "scc", "sdp"]


def go(*arguments: str) -> bytes:
    """Runs the go command in the module, and returns what it prints."""
    if shutil.which("go") is None:
        sys.exit("linkwinnow is written in Go: install Go, and put it on PATH")
    environment = {**os.environ, "CGO_ENABLED": "1", "GOWORK": "off"}
    return subprocess.check_output(["go", *arguments], cwd=MODULE, env=environment)


class BuildWithLibrary(build_py):
    """Adds the shared library to the package, with the licences of all that it contains."""

    def run(self) -> None:
        super().run()
        top = HERE / "src" if self.editable_mode else Path(self.build_lib).resolve()
        package = top / "linkwinnow"
        library = package / "liblinkwinnow.so"
        go("build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s", "-o", str(library), "./cmd/liblinkwinnow")
        library.with_suffix(".h").unlink()
        (package / "NOTICES.txt").write_bytes(go("run", "-trimpath", "./internal/dev/release", "-notices"))
        shutil.copy(MODULE / "LICENSE", package)


class ArchiveWithModule(sdist):
    """Adds the Go sources to the source archive."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy = Path(base_dir, COPY_NAME)
        only_for_tests = shutil.ignore_patterns("*_test.go", "testdata", "node_modules")
        for folder in MODULE_FOLDERS:
            shutil.copytree(MODULE / folder, copy / folder, ignore=only_for_tests)
        for file in MODULE_FILES:
            shutil.copy(MODULE / file, copy)


class PlatformDistribution(Distribution):
    """The package has machine code, so it belongs with the platform's packages."""

    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library does not use Python's C interface, so one wheel serves every version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    cmdclass={"build_py": BuildWithLibrary, "sdist": ArchiveWithModule, "bdist_wheel": WheelForAnyPython},
    distclass=PlatformDistribution,
)
