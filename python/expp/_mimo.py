"""MIMO detection: finding the symbols x that were sent, from y = Hx + noise."""

from collections.abc import Sequence
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from expp._matrices import as_floats
from expp._solving import SolveOptions, describe, solve_natively

BitMapping = Literal["gray", "3gpp"]


def mimo_detect(
    H: ArrayLike,
    y: ArrayLike,
    constellation: str | ArrayLike,
    noise_variance: ArrayLike,
    *,
    mapping: BitMapping = "gray",
    prior: ArrayLike | None = None,
    soft: bool = True,
    **options: Unpack[SolveOptions],
) -> OptimizeResult:
    """Detects each received vector of a batch.

    Parameters
    ----------
    H, y
        The channels, of shape (batch..., m, n), and the received vectors, of shape (batch..., m). There may be any number of
        batch axes, and one H may serve every y.
    constellation
        A name such as "qpsk", "8psk" or "64qam", or your own points in the order of their labels.
    noise_variance
        The variance of one complex sample: a number, or an array with one for each vector.
    mapping
        "3gpp" labels the points as TS 38.211 does.
    prior
        A decoder's ln P(1)/P(0) for each bit. The LLRs that come back include it.
    soft
        Whether to work out the LLRs. It is quicker without them.

    Returns
    -------
    A result with `fun`, the sum of the squared residuals; `symbols`, of shape (batch..., n); `bits`, of shape (batch..., bits);
    and `llr`, which is ln P(1)/P(0) for each bit, or None.
    """
    arguments = {
        "H": np.asarray(H, np.complex128),
        "y": np.asarray(y, np.complex128),
        "noise_variance": as_floats(noise_variance, "noise_variance"),
        "prior": None if prior is None else as_floats(prior, "prior"),
        "soft": soft,
        **_constellation_arguments(constellation, mapping),
    }
    results = solve_natively("mimo-detect", arguments, options)
    is_single = np.ndim(H) == 2 and np.ndim(y) == 1
    shape = (-1,) if is_single else (*results["batch"], -1)
    return describe(
        results,
        symbols=results["symbols"].view(np.complex128).reshape(shape),
        bits=results["bits"].astype(np.uint8).reshape(shape),
        llr=results["llr"].reshape(shape) if soft else None,
    )


def mimo_simulate(
    antennas: int,
    streams: int,
    constellation: str | ArrayLike,
    snr: ArrayLike,
    *,
    trials: int | None = None,
    errors: int | None = None,
    correlation: float | None = None,
    detectors: Sequence[str] | None = None,
    mapping: BitMapping = "gray",
    **options: Unpack[SolveOptions],
) -> OptimizeResult:
    """Measures the error rates of detectors over a Rayleigh channel, all on the same draws.

    Parameters
    ----------
    snr
        One or more values of streams / noise variance, in dB.
    trials, errors
        How many vectors to send at each SNR, and the number of bit errors after which to stop sooner.
    correlation
        The correlation of neighbouring antennas, which is 0.2 by default.
    detectors
        Any of "auto", "paper", "ep", "lama", "mmse", "zf", "ml", "sdr" and "bound".

    Returns
    -------
    A result with `rates`, a mapping of columns that `pandas.DataFrame` accepts. It has a row for each SNR and detector, with
    `snr`, `detector`, `ber`, its 95% interval `ber_low` to `ber_high`, `ser`, `bit_errors`, `bits` and `seconds`.
    """
    arguments = {
        "antennas": antennas,
        "streams": streams,
        "snr": as_floats(snr, "snr"),
        "trials": None if trials is None else str(trials),
        "errors": None if errors is None else str(errors),
        "correlation": correlation,
        "detectors": detectors if detectors is None or isinstance(detectors, str) else list(detectors),
        **_constellation_arguments(constellation, mapping),
    }
    results = solve_natively("mimo-simulate", arguments, options)
    rates = {name.removeprefix("rates."): column for name, column in results.items() if name.startswith("rates.")}
    for counted in ("bit_errors", "bits"):
        rates[counted] = rates[counted].astype(np.int64)
    return describe(results, rates=rates)


def _constellation_arguments(constellation: Any, mapping: BitMapping) -> dict[str, object]:
    if mapping not in ("gray", "3gpp"):
        raise ValueError(f"mapping must be 'gray' or '3gpp', not {mapping!r}.")
    if isinstance(constellation, str):
        return {"constellation": constellation, "3gpp": mapping == "3gpp"}
    points = np.asarray(constellation, np.complex128)
    if points.ndim != 1 or mapping != "gray":
        raise ValueError("Your own constellation must be one list of points. Their order gives their labels, so give no mapping.")
    return {"points": points}
