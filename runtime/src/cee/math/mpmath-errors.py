"""Reads results of the CEE math functions as JSON, and writes each one's greatest error in ulps, by mpmath."""
import json
import sys

import mpmath as mp

# Enough for exact remainders and differences of any two doubles; other functions need far less.
EXACT_BITS, WORKING_BITS = 2200, 300


def truncated(x):
    return mp.sign(x) * mp.floor(abs(x))


def nearest(x):
    return mp.sign(x) * mp.floor(abs(x) + 0.5)


def remainder(x, y):
    return mp.sign(x) * mp.fmod(abs(x), abs(y))


def odd_near_zero(function):
    """mpmath's complex forms cancel away the whole of a tiny argument."""
    return lambda z: z if abs(z) < 1e-40 else function(z)


EXACT = {
    "DIM": lambda x, y: max(x - y, 0), "INT": truncated, "MOD": remainder,
    "NIN": nearest, "NJN": nearest, "NWN": nearest,
}
FUNCTIONS = {
    **EXACT,
    "ABS": abs, "ACS": mp.acos, "ASN": mp.asin, "AT2": mp.atan2, "CJG": mp.conj, "COS": mp.cos, "CSH": mp.cosh,
    "ATH": odd_near_zero(mp.atanh), "ATN": odd_near_zero(mp.atan), "CTN": mp.cot, "DVD": lambda z, w: z / w,
    "ERC": lambda x: mp.erfc(min(max(x, -40), 40)), "ERF": mp.erf, "EXP": mp.exp,
    "FAC": lambda n: mp.factorial(max(n, 0)), "GMA": mp.gamma, "IMG": mp.im, "LG1": mp.log10,
    "LG2": lambda x: mp.log(x, 2), "LGM": mp.loggamma, "LOG": mp.log, "MLT": lambda z, w: z * w,
    "SGN": lambda x, y: -abs(x) if y < 0 else abs(x), "SIN": mp.sin, "SNH": mp.sinh, "SQT": mp.sqrt,
    "TAN": mp.tan, "TNH": mp.tanh,
}


def number(written):
    if isinstance(written, str):
        return mp.mpf(int(written))
    parts = [float(part) for part in written]
    return mp.mpc(*parts) if len(parts) == 2 else mp.mpf(parts[0])


def error_of(result, expected, kind):
    if kind in "IJ":
        return abs(result - truncated(expected))
    bits, least = (24, -149) if kind in "ST" else (53, -1074)
    size = max(abs(mp.re(expected)), abs(mp.im(expected)))
    ulp = mp.ldexp(1, max(mp.frexp(size)[1] - bits, least) if size else least)
    return max(abs(mp.re(result - expected)), abs(mp.im(result - expected))) / ulp


def finding(name, kind, cases):
    code = name[-3:]
    mp.mp.prec = EXACT_BITS if code in EXACT else WORKING_BITS
    function = mp.power if code.startswith("XP") else FUNCTIONS[code]
    errors = [(error_of(number(result), function(*map(number, operands)), kind), str(operands)) for operands, result in cases]
    error, operands = max(errors)
    return {"count": len(cases), "error": min(float(error), 1e300), "operands": operands}


json.dump({it["name"]: finding(it["name"], it["type"], it["cases"]) for it in json.load(sys.stdin)}, sys.stdout)
