"""The kinds of machine that there is a wheel for."""

from __future__ import annotations

import platform
import sys

# .NET's name for each, and the wheel's tag. The oldest system in a tag is what the engine's native libraries ask for.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-x64": "macosx_15_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
}


def this_machine() -> str:
    system = {"linux": "linux", "darwin": "osx"}.get(sys.platform)
    processor = {"x86_64": "x64", "aarch64": "arm64", "arm64": "arm64"}.get(platform.machine())
    if system is None:
        sys.exit("error: The optimass package runs on Linux and macOS. On Windows, install it under WSL.")
    if processor is None:
        sys.exit(f"error: The optimass package runs on x86-64 and 64-bit Arm processors, and this one is {platform.machine()}.")
    if system == "linux" and platform.libc_ver()[0] != "glibc":
        sys.exit("error: On Linux the optimass package needs glibc. Use an image of Debian or AlmaLinux in place of Alpine.")
    return f"{system}-{processor}"
