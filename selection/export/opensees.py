"""OpenSees' Path series: values alone, since it would read a time column as accelerations."""

from selection.export.layout import step_text
from selection.records.trace import GRAVITY_M_S2, Trace


def write(trace: Trace, stem: str, title: str) -> dict[str, str]:
    values, dt, name = [0.0, *trace.acceleration_g.tolist()], step_text(trace.dt_s), f"{stem}_g.txt"
    note = f"# {title}\n# {len(values)} values in g, already scaled. The factor only turns g into m/s2.\n"
    return {
        name: "%.6E\n" * len(values) % tuple(values),
        f"{stem}.tcl": (
            f'{note}timeSeries Path 1 -dt {dt} -filePath "{name}" -factor {GRAVITY_M_S2}\n'
            "pattern UniformExcitation 1 1 -accel 1\n"
        ),
        f"{stem}.py": (
            f"{note}import openseespy.opensees as ops\n"
            f'ops.timeSeries("Path", 1, "-dt", {dt}, "-filePath", "{name}", "-factor", {GRAVITY_M_S2})\n'
            'ops.pattern("UniformExcitation", 1, 1, "-accel", 1)\n'
        ),
    }
