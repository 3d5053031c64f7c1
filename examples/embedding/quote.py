"""Calls pricing.ipl from Python. The argument is the path of its shared library."""
import ctypes
import json
import sys
from typing import Any

library = ctypes.CDLL(sys.argv[1])


def take(text: ctypes.c_char_p) -> str:
    """Copies a string that the library has given us, and frees it."""
    copy = (text.value or b"").decode()
    library.free(text)
    return copy


def call(function: str, *arguments: Any) -> Any:
    """Calls any function, with everything crossing as JSON."""
    result, error = ctypes.c_char_p(), ctypes.c_char_p()
    if library.pricing_call_json(function.encode(), json.dumps(arguments).encode(),
                                 ctypes.byref(result), ctypes.byref(error)):
        raise RuntimeError(take(error))
    return json.loads(take(result))


print(call("ticker", "XLON", "ACME"))
print(call("averagePrice", [{"price": 10, "shares": 100}, {"price": 10.5, "shares": 300}]))
try:
    call("averagePrice", [])
except RuntimeError as problem:
    print("no average:", problem)

# Each function is also there by itself, with C's types.
SELL = 1
cost = ctypes.c_double()
if library.pricing_cost(SELL, ctypes.c_double(19.99), ctypes.c_int64(200),
                        ctypes.byref(cost), None) == 0:
    print(cost.value)
