"""Builds the wheel. maturin packs either a command or a library, so this hands it the library as a file.

Cargo's messages say where that is. The command's build then reuses what was compiled for it.
"""

import argparse
import json
import os
import shutil
import subprocess
from pathlib import Path

import maturin
from maturin import (  # noqa: F401
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

PACKAGE = Path(__file__).parents[1] / "toricsolve"
#: Those of maturin's options that it passes on to Cargo, and that change the library or its place.
SHARED_OPTIONS = ("--config", "--features", "--profile", "--target", "--target-dir")

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    library = _add_library(config_settings)
    try:
        return maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    finally:
        library.unlink()


def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    _add_library(config_settings)
    return maturin.build_editable(wheel_directory, config_settings, metadata_directory)


def _add_library(config_settings):
    if shutil.which("cargo") is None and not os.environ.get("MATURIN_NO_INSTALL_RUST"):
        # maturin has asked for this package, which fetches Rust.
        from puccinialin import setup_rust

        os.environ.update(setup_rust())
    command = ["cargo", "build", "--lib", "--locked", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command + _cargo_options(config_settings), stdout=subprocess.PIPE, check=True)
    messages = [json.loads(line) for line in built.stdout.splitlines() if line.startswith(b"{")]
    own = [one for one in messages if one["reason"] == "compiler-artifact" and one["target"]["name"] == "toricsolve"]
    [library] = [name for one in own for name in one["filenames"] if name.endswith((".so", ".dylib", ".dll"))]
    copy = PACKAGE / Path(library).name
    # A running Python may have the old one mapped.
    copy.unlink(missing_ok=True)
    return Path(shutil.copy(library, copy))


def _cargo_options(config_settings):
    parser = argparse.ArgumentParser(allow_abbrev=False, add_help=False)
    for option in SHARED_OPTIONS:
        parser.add_argument(option, dest=option, action="append", default=[])
    given = vars(parser.parse_known_args(maturin.get_maturin_pep517_args(config_settings))[0])
    given["--profile"] = given["--profile"] or ["release"]
    return [f"{option}={value}" for option, values in given.items() for value in values]
