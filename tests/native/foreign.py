"""Calls a library's C functions on whole columns, as another language would."""

import ctypes

import numpy as np

PT_ETA_PHI_M = 2


class Options(ctypes.Structure):
    _fields_ = [
        ("variables", ctypes.c_char_p), ("parameters", ctypes.c_void_p), ("parameter_count", ctypes.c_size_t),
        ("method", ctypes.c_char_p), ("unit", ctypes.c_char_p),
        ("momenta", ctypes.c_int), ("threads", ctypes.c_int), ("prove", ctypes.c_int),
    ]


class Collection(ctypes.Structure):
    _fields_ = [("form", ctypes.c_int), ("offsets", ctypes.c_void_p), ("columns", ctypes.c_void_p)]


def run_in_c(path, inputs, collections=(), **options):
    """`inputs` are columns by name. A collection is its counts, and then its columns. Returns the results by name."""
    library, kept = ctypes.CDLL(str(path)), []

    def call(name, returns, *arguments):
        function = getattr(library, f"{path.stem[3:]}_{name}")
        function.restype = returns
        return function(*(ctypes.c_size_t(each) if isinstance(each, int) else each for each in arguments))

    def address(values, kind):
        kept.append(np.ascontiguousarray(values, kind))
        return kept[-1].ctypes.data

    def table(columns):
        return address([address(column, np.float64) for column in columns], np.uintp)

    given = Options(**options)
    calculator = call("new_sized", ctypes.c_void_p, ctypes.byref(given), ctypes.sizeof(given))
    assert calculator, call("error", ctypes.c_char_p)
    names = filter(None, (call("input_name", ctypes.c_char_p, place) for place in range(len(inputs))))
    columns = [inputs[name.decode()] for name in names]
    results = {
        call("result_name", ctypes.c_char_p, calculator, place).decode(): np.empty(len(columns[0]))
        for place in range(call("result_count", ctypes.c_size_t, calculator))
    }
    lists = (Collection * len(collections))(*(
        Collection(PT_ETA_PHI_M, address(np.cumsum([0, *counts]), np.int32), table(parts)) for counts, *parts in collections))
    arguments = table(columns), lists, table(results.values()), len(results), len(columns[0])
    outcome = call("run_collections", ctypes.c_int, calculator, *arguments)
    assert outcome == 0, call("error", ctypes.c_char_p)
    call("free", None, calculator)
    return results
