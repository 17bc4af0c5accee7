"""Commands on records."""

from argparse import Namespace
from pathlib import Path

from portal.cli import console
from portal.cli.options import Commands, command, fields_of
from portal.services.fields import Fields
from selection.messages import InputError
from selection.records.readers import read_trace
from selection.response.spectrum import DAMPING, response_spectrum


def register(commands: Commands) -> None:
    parser = command(commands, "spectrum", spectrum)
    parser.add_argument("file", type=Path)
    parser.add_argument("--unit", help="g, m/s2 or cm/s2, if the file does not say")
    parser.add_argument("--dt", metavar="S", help="the time step, if the file does not say")
    parser.add_argument("--periods", default="0.1,0.2,0.3,0.5,1,2", metavar="T,T,…", help="in s, with decimal points")
    parser.add_argument("--damping", metavar="FRACTION", help="0.05 if not given")


def spectrum(options: Namespace) -> None:
    """Print a record's PGA and pseudo-acceleration spectrum."""
    fields = fields_of(options)
    periods = [Fields({"periods": word}).number("periods") or 0.0 for word in options.periods.replace(",", " ").split()]
    try:
        trace = read_trace(options.file.read_bytes(), options.unit, fields.number("dt"))
    except InputError as error:
        raise InputError("{file}: {cause}", file=options.file.name, cause=error.text) from error
    damping = fields.number("damping")
    psa = response_spectrum(trace.acceleration_g, trace.dt_s, periods, DAMPING if damping is None else damping).tolist()
    if options.json:
        console.emit(
            {
                "pga_g": trace.pga_g,
                "dt_s": trace.dt_s,
                "samples": len(trace.acceleration_g),
                "periods_s": periods,
                "psa_g": psa,
            }
        )
    else:
        console.print_rows(
            [{"period_s": t, "psa_g": value} for t, value in zip([0.0, *periods], [trace.pga_g, *psa], strict=True)]
        )
