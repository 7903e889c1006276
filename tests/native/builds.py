"""How the tests compile their programs."""

from support import ROOT

HERE = ROOT / "tests/native"
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror", "-I."]
LINK = ["-L.", "-ltoppair", "-Wl,-rpath,$ORIGIN"]
